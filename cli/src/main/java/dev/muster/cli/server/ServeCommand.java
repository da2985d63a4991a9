package dev.muster.cli.server;

import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import dev.muster.events.MediaNode;
import dev.muster.ingress.SharedKey;
import dev.muster.procedures.directory.Roster;
import dev.muster.store.sqlite.SqliteStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code muster serve}. */
@Command(
        name = "serve",
        description = "Run the whole server in this process, on SQLite, until Ctrl-C or SIGTERM.",
        sortOptions = false,
        footer = {"", "Example:", "  muster serve --config examples/county.yaml"})
public final class ServeCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(ServeCommand.class);

    @Option(
            names = "--config",
            paramLabel = "FILE",
            required = true,
            description = "The YAML file of users and groups.")
    Path config = Path.of("");

    @Option(names = "--data", paramLabel = "DIR", description = "Where affiliations are kept. Default: ./muster-data.")
    Path data = Path.of("muster-data");

    @Mixin
    Addresses addresses = new Addresses();

    @Option(
            names = "--media-port",
            paramLabel = "PORT",
            converter = Addresses.Port.class,
            description =
                    "The UDP port for speech; floor control is two above it. Default: a free one, which is then kept.")
    @Nullable
    Integer mediaPort;

    @Override
    public Integer call() throws ConfigurationException, IOException, InterruptedException {
        Configuration configuration = Configuration.read(config);
        InstantSource clock = InstantSource.system();
        try (var front = Front.bind(addresses, configuration, clock);
                var functions = new LocalFunctions(SqliteStore.open(data, clock), clock);
                var media = LocalMedia.bind(addresses.sip.getAddress(), mediaPort, data.resolve("media.port"), clock);
                var relearning = MediaCommand.relearning(media, 0, 1, functions, clock)) {
            configuration.warnings().forEach(LOG::warn);
            Roster roster = configuration.roster();
            int changed = functions.load(roster);
            LOG.info(
                    "{} users and {} groups; {} directory entries changed in {}",
                    roster.users().size(),
                    roster.groups().size(),
                    changed,
                    data);
            relearning.start();
            MediaNode node = MediaAddress.nodeAt(addresses.reachableAt(), media.speechPort());
            LOG.info(
                    "calls take speech on port {} and floor control on port {} of {}",
                    node.audioPort(),
                    node.floorPort(),
                    node.host());
            front.serveUntilSignalled(
                    configuration,
                    functions,
                    media::hear,
                    List.of(node),
                    new SharedKey(KeyFile.readOrCreate(data.resolve("ingress.key"))),
                    true);
        }
        return 0;
    }
}
