package dev.muster.infra;

import static dev.muster.infra.Monitoring.eachMinute;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.configuration.AwsSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import software.amazon.awscdk.App;
import software.amazon.awscdk.CfnOutput;
import software.amazon.awscdk.Duration;
import software.amazon.awscdk.RemovalPolicy;
import software.amazon.awscdk.Stack;
import software.amazon.awscdk.services.cloudwatch.Metric;
import software.amazon.awscdk.services.ec2.FlowLogDestination;
import software.amazon.awscdk.services.ec2.FlowLogOptions;
import software.amazon.awscdk.services.ec2.FlowLogTrafficType;
import software.amazon.awscdk.services.ec2.Peer;
import software.amazon.awscdk.services.ec2.Port;
import software.amazon.awscdk.services.ec2.SecurityGroup;
import software.amazon.awscdk.services.ec2.Vpc;
import software.amazon.awscdk.services.ecs.Cluster;
import software.amazon.awscdk.services.ecs.ContainerInsights;
import software.amazon.awscdk.services.ecs.DeploymentCircuitBreaker;
import software.amazon.awscdk.services.ecs.FargateService;
import software.amazon.awscdk.services.ecs.LoadBalancerTargetOptions;
import software.amazon.awscdk.services.elasticloadbalancingv2.BaseNetworkListenerProps;
import software.amazon.awscdk.services.elasticloadbalancingv2.HealthCheck;
import software.amazon.awscdk.services.elasticloadbalancingv2.ListenerCertificate;
import software.amazon.awscdk.services.elasticloadbalancingv2.NetworkLoadBalancer;
import software.amazon.awscdk.services.elasticloadbalancingv2.NetworkTargetGroup;
import software.amazon.awscdk.services.elasticloadbalancingv2.Protocol;
import software.amazon.awscdk.services.elasticloadbalancingv2.SslPolicy;
import software.amazon.awscdk.services.logs.FilterPattern;
import software.amazon.awscdk.services.logs.LogGroup;
import software.amazon.awscdk.services.logs.MetricFilter;
import software.amazon.awscdk.services.logs.RetentionDays;

/** The ingresses, on Fargate in two zones behind a network load balancer. It holds no state. */
final class EdgeStack extends Stack {
    private final AwsSettings settings;
    private final Vpc vpc;
    private final SecurityGroup outside;
    private final SecurityGroup inside;
    private final NetworkLoadBalancer balancer;
    private final FargateService service;

    EdgeStack(App app, AwsSettings settings, Path image, CoreStack core) {
        super(app, settings.deployment().name() + "-edge");
        this.settings = settings;
        vpc = createVpc();
        outside = SecurityGroup.Builder.create(this, "BalancerGroup")
                .vpc(vpc)
                .allowAllOutbound(false)
                .build();
        inside = SecurityGroup.Builder.create(this, "IngressGroup").vpc(vpc).build();
        balancer = createBalancer();
        LogGroup logs = logGroup("IngressLogs");
        String hostname = requireNonNullElse(settings.hostname(), balancer.getLoadBalancerDnsName());
        service = FargateService.Builder.create(this, "Service")
                .cluster(Cluster.Builder.create(this, "Cluster")
                        .vpc(vpc)
                        .containerInsightsV2(ContainerInsights.ENABLED)
                        .build())
                .taskDefinition(IngressTask.define(this, settings, image, hostname, core, logs))
                .securityGroups(List.of(inside))
                .desiredCount(settings.ingresses())
                .minHealthyPercent(100)
                .circuitBreaker(
                        DeploymentCircuitBreaker.builder().rollback(true).build())
                .build();
        
        List<NetworkTargetGroup> targets =
                Entrance.of(settings).stream().map(this::open).toList();
        monitor(new Monitoring(this, core.alarms()), targets.get(0), logs);
        CfnOutput.Builder.create(this, "Address")
                .value(balancer.getLoadBalancerDnsName())
                .description("Where SIP is sent")
                .build();
    }

    private Vpc createVpc() {
        FlowLogOptions refused = FlowLogOptions.builder()
                .trafficType(FlowLogTrafficType.REJECT)
                .destination(FlowLogDestination.toCloudWatchLogs(logGroup("RefusedTraffic")))
                .build();
        return Vpc.Builder.create(this, "Vpc")
                .maxAzs(2)
                .flowLogs(Map.of("Refused", refused))
                .build();
    }

    private NetworkLoadBalancer createBalancer() {
        NetworkLoadBalancer created = NetworkLoadBalancer.Builder.create(this, "Balancer")
                .vpc(vpc)
                .internetFacing(settings.internetFacing())
                .crossZoneEnabled(true)
                .securityGroups(List.of(outside))
                .build();
        Nag.suppress(
                created, "ELB2", "A network load balancer logs only TLS; every SIP request is logged with its source.");
        return created;
    }

    private NetworkTargetGroup open(Entrance entrance) {
        for (Port port : entrance.firewallPorts()) {
            settings.allowFrom()
                    .forEach(range -> outside.addIngressRule(Peer.ipv4(range.toString()), port, "aws.allow-from"));
            inside.getConnections().allowFrom(outside, port, "From the load balancer");
        }
        String id = entrance.protocol().name() + entrance.port();
        NetworkTargetGroup targets = NetworkTargetGroup.Builder.create(this, id + "Targets")
                .vpc(vpc)
                .port(entrance.port())
                .protocol(entrance.targetProtocol())
                // Peers are believed by their addresses.
                .preserveClientIp(true)
                .deregistrationDelay(Duration.seconds(30))
                .connectionTermination(true)
                // Not /ready: replacing every ingress during an outage behind them would also cut every connection.
                .healthCheck(HealthCheck.builder()
                        .protocol(Protocol.HTTP)
                        .port(Integer.toString(AwsSettings.HTTP_PORT))
                        .path("/health")
                        .interval(Duration.seconds(10))
                        .healthyThresholdCount(2)
                        .unhealthyThresholdCount(2)
                        .build())
                .targets(List.of(service.loadBalancerTarget(LoadBalancerTargetOptions.builder()
                        .containerName(IngressTask.CONTAINER)
                        .containerPort(entrance.port())
                        .protocol(entrance.mapping())
                        .build())))
                .build();
        var listener = BaseNetworkListenerProps.builder()
                .port(entrance.port())
                .protocol(entrance.protocol())
                .defaultTargetGroups(List.of(targets));
        if (entrance.protocol() == Protocol.TLS) {
            listener.certificates(List.of(ListenerCertificate.fromArn(requireNonNull(settings.certificate()))))
                    .sslPolicy(SslPolicy.RECOMMENDED_TLS);
        }
        balancer.addListener(id, listener.build());
        return targets;
    }

    private void monitor(Monitoring monitoring, NetworkTargetGroup targets, LogGroup logs) {
        Metric healthy = targets.getMetrics().healthyHostCount(eachMinute("Minimum"));
        Metric trouble = MetricFilter.Builder.create(this, "Trouble")
                .logGroup(logs)
                .filterPattern(FilterPattern.anyTerm("WARN", "ERROR"))
                .metricNamespace("Muster/" + settings.deployment().name())
                .metricName("IngressWarnings")
                .build()
                .metric(eachMinute("Sum"));
        monitoring.alarmIfBelow("healthy-ingresses", healthy, settings.ingresses(), "An ingress is down");
        monitoring.alarmIfAny(
                "ingress-warnings", trouble, "An ingress cannot serve requests or timers; its log says why");
        monitoring.graph("Healthy ingresses", List.of(healthy));
        monitoring.graph("Warnings", List.of(trouble));
        monitoring.graph("Flows", List.of(balancer.getMetrics().activeFlowCount(eachMinute("Average"))));
        monitoring.graph(
                "Processor and memory",
                List.of(
                        service.metricCpuUtilization(eachMinute("Maximum")),
                        service.metricMemoryUtilization(eachMinute("Maximum"))));
        monitoring.publishDashboard();
    }

    private LogGroup logGroup(String id) {
        return LogGroup.Builder.create(this, id)
                .retention(RetentionDays.THREE_MONTHS)
                .removalPolicy(RemovalPolicy.DESTROY)
                .build();
    }
}
