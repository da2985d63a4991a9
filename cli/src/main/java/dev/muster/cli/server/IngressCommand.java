package dev.muster.cli.server;

import static java.util.Objects.requireNonNullElse;

import dev.muster.cli.CommandFailure;
import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import dev.muster.events.Deployment;
import dev.muster.events.LogContext;
import dev.muster.ingress.Functions;
import dev.muster.ingress.Ingress;
import dev.muster.ingress.SharedKey;
import dev.muster.ingress.lambda.LambdaFunctions;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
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
                    + " the key that all ingresses share. With a token in " + ApiHandler.TOKEN_VARIABLE
                    + " it also serves the board and its API."
        })
public final class IngressCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(IngressCommand.class);
    private static final int MIN_KEY_LENGTH = 16;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            required = true,
            description = "The YAML file. Users and groups may be left out.")
    Path config = Path.of("");

    @Mixin
    Addresses addresses = new Addresses();

    @Option(
            names = "--media",
            paramLabel = "HOST:PORT[=HOST:PORT]",
            split = ",",
            defaultValue = "${env:MUSTER_MEDIA}",
            converter = MediaAddress.Converter.class,
            description =
                    "Each node of the media plane, in order: where radios reach it, and where this ingress does if that differs. Default: $MUSTER_MEDIA.")
    List<MediaAddress> media = new ArrayList<>();

    @Mixin
    Logs logs = new Logs();

    @Override
    public Integer call() throws ConfigurationException, InterruptedException {
        logs.apply();
        Optional<String> token = ApiHandler.tokenFromEnvironment();
        Configuration configuration = Configuration.read(config);
        SharedKey key = sharedKey();
        try (var front = Front.bind(addresses, configuration, InstantSource.system());
                var functions = new LambdaFunctions(
                        LambdaAsyncClient.builder(), configuration.aws().deployment())) {
            Ingress ingress = front.start(
                    configuration,
                    new Backend(
                            tracing(functions),
                            new RemoteMedia(media, key),
                            media.stream().map(MediaAddress::node).toList(),
                            key,
                            false,
                            token,
                            null));
            token.ifPresent(given -> Board.announce(front.url(), given));
            front.serveUntilSignalled(ingress);
        }
        return 0;
    }

    /** The function logs its decision elsewhere, under the same Call-ID. */
    private static Functions tracing(Functions functions) {
        return (function, invocation) -> LogContext.within(function, invocation.event(), () -> {
            invocation
                    .event()
                    .sipRequest()
                    .ifPresent(incoming -> LOG.info(incoming.logLine("passed to", function.label())));
            return functions.invoke(function, invocation);
        });
    }

    static SharedKey sharedKey() {
        String key = requireNonNullElse(System.getenv(Deployment.INGRESS_KEY_VARIABLE), "");
        if (key.length() < MIN_KEY_LENGTH) {
            throw new CommandFailure("set " + Deployment.INGRESS_KEY_VARIABLE
                    + " to the key that all ingresses share, of at least " + MIN_KEY_LENGTH + " characters");
        }
        return new SharedKey(key);
    }
}
