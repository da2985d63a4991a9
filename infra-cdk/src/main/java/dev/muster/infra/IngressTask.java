package dev.muster.infra;

import dev.muster.configuration.AwsSettings;
import dev.muster.events.Deployment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import software.amazon.awscdk.Duration;
import software.amazon.awscdk.services.ecr.assets.Platform;
import software.amazon.awscdk.services.ecs.AssetImageProps;
import software.amazon.awscdk.services.ecs.AwsLogDriverMode;
import software.amazon.awscdk.services.ecs.AwsLogDriverProps;
import software.amazon.awscdk.services.ecs.ContainerDefinitionOptions;
import software.amazon.awscdk.services.ecs.ContainerImage;
import software.amazon.awscdk.services.ecs.FargateTaskDefinition;
import software.amazon.awscdk.services.ecs.LogDrivers;
import software.amazon.awscdk.services.ecs.PortMapping;
import software.amazon.awscdk.services.ecs.Secret;
import software.amazon.awscdk.services.iam.PolicyStatement;
import software.amazon.awscdk.services.lambda.Alias;
import software.amazon.awscdk.services.logs.ILogGroup;
import software.constructs.Construct;

/** The task that runs one ingress. It may invoke the functions, and cannot touch the table. */
final class IngressTask {
    static final String CONTAINER = "ingress";

    private IngressTask() {}

    static FargateTaskDefinition define(
            Construct scope, AwsSettings settings, Path image, String hostname, CoreStack core, ILogGroup logs) {
        FargateTaskDefinition task = FargateTaskDefinition.Builder.create(scope, "Task")
                .cpu(1_024)
                .memoryLimitMiB(2_048)
                .build();
        task.addContainer(
                CONTAINER,
                ContainerDefinitionOptions.builder()
                        .image(ContainerImage.fromAsset(
                                image.toString(),
                                AssetImageProps.builder()
                                        .platform(Platform.LINUX_AMD64)
                                        .build()))
                        .command(arguments(settings, hostname))
                        .secrets(Map.of(Deployment.INGRESS_KEY_VARIABLE, Secret.fromSecretsManager(core.ingressKey())))
                        .portMappings(Entrance.of(settings).stream()
                                .map(entrance -> PortMapping.builder()
                                        .containerPort(entrance.port())
                                        .protocol(entrance.mapping())
                                        .build())
                                .toList())
                        .readonlyRootFilesystem(true)
                        .stopTimeout(Duration.seconds(30))
                        // A slow log service must not stall the one thread that speaks SIP.
                        .logging(LogDrivers.awsLogs(AwsLogDriverProps.builder()
                                .logGroup(logs)
                                .streamPrefix(CONTAINER)
                                .mode(AwsLogDriverMode.NON_BLOCKING)
                                .build()))
                        .build());
        task.addToTaskRolePolicy(PolicyStatement.Builder.create()
                .actions(List.of("lambda:InvokeFunction"))
                .resources(core.aliases().stream().map(Alias::getFunctionArn).toList())
                .build());
        Nag.suppress(task.obtainExecutionRole(), "IAM5", "ecr:GetAuthorizationToken cannot be limited to a resource.");
        return task;
    }

    private static List<String> arguments(AwsSettings settings, String hostname) {
        var arguments = new ArrayList<>(List.of(
                "--sip=0.0.0.0:" + settings.udpPort(),
                "--tcp-port=" + settings.tcpPort(),
                "--http=0.0.0.0:" + AwsSettings.HTTP_PORT,
                "--advertise=" + hostname + ":" + settings.udpPort()));
        if (settings.certificate() != null) {
            arguments.add("--tls-offload-port=" + settings.tlsPort());
        }
        return arguments;
    }
}
