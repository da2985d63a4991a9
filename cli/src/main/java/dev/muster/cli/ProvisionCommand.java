package dev.muster.cli;

import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import dev.muster.procedures.directory.Provisioner;
import dev.muster.procedures.directory.Roster;
import dev.muster.procedures.storage.Parallel;
import dev.muster.store.dynamodb.DynamoDbStore;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code muster provision}. */
@Command(
        name = "provision",
        description =
                "Load a file's users and groups into a running deployment. It writes only what differs, so it is safe to repeat.",
        footer = {"", "Example:", "  AWS_REGION=eu-west-1 muster provision --aws county.yaml"})
final class ProvisionCommand implements Callable<Integer> {
    @Option(
            names = "--aws",
            required = true,
            description =
                    "Into the DynamoDB table that the file's aws.name names. The environment gives region and credentials.")
    @SuppressWarnings("UnusedVariable") // It makes the operator say where the change goes.
    boolean aws;

    @Parameters(paramLabel = "FILE", description = "The YAML file of users and groups.")
    Path file = Path.of("");

    @Override
    public Integer call() throws ConfigurationException {
        Configuration configuration = Configuration.read(file);
        configuration.warnings().forEach(System.err::println);
        Roster roster = configuration.roster();
        String table = configuration.aws().deployment().tableName();
        InstantSource clock = InstantSource.system();
        ExecutorService writers = Executors.newFixedThreadPool(Parallel.WIDTH);
        try (var store = new DynamoDbStore(DynamoDbStore.clientBuilder().build(), table, clock)) {
            int changed = new Provisioner(store, clock, writers).load(roster);
            System.out.printf(
                    "%d users and %d groups; %d directory entries changed in the table %s%n",
                    roster.users().size(), roster.groups().size(), changed, table);
        } finally {
            writers.shutdownNow();
        }
        return 0;
    }
}
