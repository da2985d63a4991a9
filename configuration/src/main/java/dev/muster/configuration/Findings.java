package dev.muster.configuration;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Collects what is wrong with a file. Each finding reads {@code FILE:LINE: KEY: TEXT}. */
final class Findings {
    private final Path file;
    private final List<Located<String>> mistakes = new ArrayList<>();
    private final List<Located<String>> warnings = new ArrayList<>();

    Findings(Path file) {
        this.file = file;
    }

    void mistake(Place place, String text) {
        mistakes.add(new Located<>(text, place));
    }

    void warning(Place place, String text) {
        warnings.add(new Located<>(text, place));
    }

    List<String> warnings() {
        return lines(warnings);
    }

    void throwMistakes() throws ConfigurationException {
        if (!mistakes.isEmpty()) {
            throw new ConfigurationException(String.join("\n", lines(mistakes)));
        }
    }

    private List<String> lines(List<Located<String>> findings) {
        return findings.stream()
                .sorted(Comparator.comparingInt(finding -> finding.place().line()))
                .map(finding -> file + ":" + finding.place().line() + ": "
                        + (finding.place().key().isEmpty()
                                ? ""
                                : finding.place().key() + ": ") + finding.value())
                .distinct()
                .toList();
    }
}
