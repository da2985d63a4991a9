package dev.muster.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.cli.Provisioning;
import dev.muster.cli.WholeFile;
import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import dev.muster.events.MediaNode;
import dev.muster.ingress.Ingress;
import dev.muster.ingress.SharedKey;
import dev.muster.procedures.directory.Provisioner;
import dev.muster.procedures.directory.Roster;
import dev.muster.store.sqlite.SqliteStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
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

    @Option(names = "--allow-removals", description = "Start even if the file removes most users, groups or members.")
    boolean allowRemovals;

    @Mixin
    Logs logs = new Logs();

    @Override
    public Integer call() throws ConfigurationException, IOException, InterruptedException {
        logs.apply();
        // In a holder, so that a large roster can be let go once it is stored.
        var configuration = new ArrayDeque<>(List.of(Configuration.read(config)));
        InstantSource clock = InstantSource.system();
        try (var front = Front.bind(addresses, configuration.element(), clock);
                var functions = new LocalFunctions(SqliteStore.open(data, clock), clock);
                var media = LocalMedia.bind(addresses.sip.getAddress(), mediaPort, data.resolve("media.port"), clock);
                var relearning = MediaCommand.relearning(media, 0, 1, functions, clock)) {
            load(configuration.element(), functions.provisioner());
            relearning.start();
            MediaNode node = MediaAddress.nodeAt(addresses.reachableAt(), media.speechPort());
            LOG.info(
                    "calls take speech on port {} and floor control on port {} of {}",
                    node.audioPort(),
                    node.floorPort(),
                    node.host());
            var key = new SharedKey(KeyFile.readOrCreate(data.resolve("ingress.key")));
            String token = KeyFile.readOrCreate(data.resolve(ApiHandler.TOKEN_FILE));
            WholeFile.write(
                    data.resolve(ApiHandler.URL_FILE),
                    stream -> stream.write(front.url().toString().getBytes(UTF_8)));
            Path file = Files.isRegularFile(config) ? config.toRealPath() : null;
            Ingress ingress = front.start(
                    configuration.remove(),
                    new Backend(functions, media::hear, List.of(node), key, true, Optional.of(token), file));
            Board.announce(front.url(), token);
            front.serveUntilSignalled(ingress);
        }
        return 0;
    }

    private void load(Configuration configuration, Provisioner provisioner) {
        configuration.warnings().forEach(LOG::warn);
        Roster roster = configuration.roster();
        var difference = new Provisioning(provisioner.plan(roster));
        if (!allowRemovals) {
            difference.requireModest();
        }
        difference.apply(provisioner::apply, LOG::info);
        LOG.info(
                "{} users and {} groups in {}: {}",
                roster.users().size(),
                roster.groups().size(),
                data,
                difference.summary());
    }
}
