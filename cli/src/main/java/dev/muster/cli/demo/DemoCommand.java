package dev.muster.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.muster.cli.CommandFailure;
import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Sets the stage in a temporary folder, and clears it afterwards. */
@Command(name = "demo", description = "Start a server on free loopback ports, and watch radios act out a shift.")
public final class DemoCommand implements Callable<Integer> {
    @Spec
    @Nullable
    CommandSpec spec;

    @Override
    public Integer call() throws IOException, InterruptedException, ConfigurationException {
        PrintWriter out = requireNonNull(spec).commandLine().getOut();
        Path folder = Files.createTempDirectory("muster-demo");
        try (var valley = ServerProcess.serve(example("valley", folder, yaml -> yaml), folder.resolve("valley"))) {
            // Only 127.0.0.1 is there on every system, so the valley moves to it.
            Path config = example(
                    "county",
                    folder,
                    yaml -> yaml.replace("127.0.0.3:5060", valley.hostPort()).replace("127.0.0.3", "127.0.0.1"));
            try (var server = ServerProcess.serve(config, folder.resolve("county"));
                    var shift = new Shift(Configuration.read(config).roster(), server, out)) {
                out.println("Muster is serving examples/county.yaml on " + server.hostPort()
                        + ", and its partner, examples/valley.yaml, on " + valley.hostPort() + ".");
                out.println("Every arrow is a real message.");
                shift.play();
            }
        } catch (CommandFailure e) {
            throw new CommandFailure(e.getMessage() + "; the servers' logs are under " + folder, e);
        }
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        }
        out.println();
        out.println("That was a shift. To run the same server yourself: ./muster serve --config examples/county.yaml");
        return 0;
    }

    /** Writes an example's file, adapted, into a folder of that name. */
    private static Path example(String name, Path parent, UnaryOperator<String> adapt) throws IOException {
        try (InputStream example = requireNonNull(DemoCommand.class.getResourceAsStream("/" + name + ".yaml"))) {
            Path folder = Files.createDirectory(parent.resolve(name));
            return Files.writeString(
                    folder.resolve(name + ".yaml"), adapt.apply(new String(example.readAllBytes(), UTF_8)));
        }
    }
}
