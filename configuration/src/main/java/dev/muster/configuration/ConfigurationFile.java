package dev.muster.configuration;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.muster.events.Digest;
import dev.muster.procedures.directory.LoadedFile;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/** A file's bytes, read once, so that what is checked, loaded and remembered is the same. */
public final class ConfigurationFile {
    private final Path path;
    private final byte[] bytes;
    private final String digest;

    public record Whole(Configuration configuration, LoadedFile loaded) {}

    private ConfigurationFile(Path path, byte[] bytes) {
        this.path = path;
        this.bytes = bytes;
        // Another build may read the same bytes otherwise, such as with a new default.
        long build = new File(URI.create(Configuration.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toString()))
                .lastModified();
        digest = Digest.Algorithm.SHA_256.hash(Long.toString(build), new String(bytes, ISO_8859_1));
    }

    public static ConfigurationFile at(Path path) throws ConfigurationException {
        return new ConfigurationFile(path, TextFile.bytes(path));
    }

    public Whole whole() throws ConfigurationException {
        var findings = new Findings();
        Node root = YamlFile.parse(path, TextFile.decode(path, bytes, null, findings), false);
        Configuration configuration = Configuration.of(path, root, findings);
        var settings = new MappingNode(
                Tag.MAP,
                ((MappingNode) root)
                        .getValue().stream()
                                .filter(entry -> !Set.of("users", "groups")
                                        .contains(((ScalarNode) entry.getKeyNode()).getValue()))
                                .toList(),
                FlowStyle.BLOCK);
        return new Whole(configuration, new LoadedFile(digest, YamlFile.text(settings)));
    }

    /** All but the users and groups, if this is the file that was loaded. */
    public Optional<Configuration> settingsIfStill(LoadedFile loaded) {
        try {
            return loaded.digest().equals(digest)
                    ? Optional.of(
                            Configuration.of(path, YamlFile.parse(path, loaded.settings(), false), new Findings()))
                    : Optional.empty();
        } catch (ConfigurationException e) {
            return Optional.empty(); // A file that it names has gone. Reading it whole gives the right line.
        }
    }
}
