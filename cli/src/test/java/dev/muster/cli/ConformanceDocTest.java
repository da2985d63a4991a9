package dev.muster.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The conformance table must not name code or tests that are gone. */
class ConformanceDocTest {
    private static final Path ROOT = Path.of("..");
    private static final Pattern REFERENCE = Pattern.compile("`((?:[A-Z][a-z]+)+)(?:\\.([a-z]\\w+))?`");

    @Test
    void everyClassAndMethodThatItNamesExists() throws IOException {
        Map<String, Path> sources;
        try (Stream<Path> files = Files.walk(ROOT)) {
            sources = files.filter(file -> file.toString().matches(".*/dev/muster/.*\\.java"))
                    .collect(
                            Collectors.toMap(file -> file.getFileName().toString(), file -> file, (one, other) -> one));
        }

        var references = REFERENCE
                .matcher(Files.readString(ROOT.resolve("docs/conformance.md")))
                .results()
                .toList();

        assertThat(references).isNotEmpty().allSatisfy(reference -> {
            Path source = sources.get(reference.group(1) + ".java");
            assertThat(source).as(reference.group()).isNotNull();
            if (reference.group(2) != null) {
                assertThat(Files.readString(source).contains(" " + reference.group(2) + "("))
                        .as(reference.group())
                        .isTrue();
            }
        });
    }
}
