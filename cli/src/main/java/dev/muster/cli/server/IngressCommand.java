package dev.muster.cli.server;

import static java.util.Objects.requireNonNullElse;

import dev.muster.cli.CommandFailure;
import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import dev.muster.events.Deployment;
import dev.muster.ingress.Contacts;
import dev.muster.ingress.lambda.LambdaFunctions;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import software.amazon.awssdk.services.lambda.LambdaAsyncClient;

/** {@code muster ingress}. */
@Command(
        name = "ingress",
        description = "Run one ingress in front of the Lambda functions, until Ctrl-C or SIGTERM.",
        sortOptions = false,
        footer = {
            "",
            "The environment gives the AWS region and credentials, and in " + Deployment.INGRESS_KEY_VARIABLE
                    + " the key that all ingresses share."
        })
public final class IngressCommand implements Callable<Integer> {
    private static final int MIN_KEY_LENGTH = 16;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            required = true,
            description = "The YAML file. Users and groups may be left out.")
    Path config = Path.of("");

    @Mixin
    Addresses addresses = new Addresses();

    @Override
    public Integer call() throws ConfigurationException, InterruptedException {
        Configuration configuration = Configuration.read(config);
        String key = requireNonNullElse(System.getenv(Deployment.INGRESS_KEY_VARIABLE), "");
        if (key.length() < MIN_KEY_LENGTH) {
            throw new CommandFailure("set " + Deployment.INGRESS_KEY_VARIABLE
                    + " to the key that all ingresses share, of at least " + MIN_KEY_LENGTH + " characters");
        }
        try (var front = Front.bind(addresses, InstantSource.system());
                var functions = new LambdaFunctions(
                        LambdaAsyncClient.builder(), configuration.aws().deployment())) {
            front.serveUntilSignalled(configuration, functions, new Contacts(key), false);
        }
        return 0;
    }
}
