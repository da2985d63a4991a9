package dev.muster.infra;

import static java.util.Objects.requireNonNull;

import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import dev.muster.configuration.IngressFile;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Lays out the build context of the ingress's container image. */
final class IngressImage {
    private IngressImage() {}

    /** Returns the folder, which holds the Dockerfile, the jars and the ingress's part of the configuration. */
    static Path stage(Configuration configuration, Path jars, Path folder) throws IOException, ConfigurationException {
        if (Files.exists(folder)) {
            try (Stream<Path> earlier = Files.walk(folder)) {
                earlier.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
        Files.createDirectories(folder.resolve("lib"));
        try (InputStream dockerfile = requireNonNull(IngressImage.class.getResourceAsStream("/ingress.Dockerfile"));
                Stream<Path> libraries = Files.list(jars.resolve("lib"))) {
            Files.copy(dockerfile, folder.resolve("Dockerfile"));
            for (Path library : libraries.toList()) {
                Files.copy(library, folder.resolve("lib").resolve(library.getFileName()));
            }
        }
        Files.copy(jars.resolve("muster.jar"), folder.resolve("muster.jar"));
        Files.writeString(folder.resolve("ingress.yaml"), IngressFile.of(configuration));
        return folder;
    }
}
