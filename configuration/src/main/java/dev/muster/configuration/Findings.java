package dev.muster.configuration;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Collects what is wrong with some files. Each finding reads {@code FILE:LINE: KEY: TEXT}. */
final class Findings {
    private static final int MAX_LISTED = 200;

    private final List<Located<String>> mistakes = new ArrayList<>();
    private final List<Located<String>> warnings = new ArrayList<>();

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

    private static List<String> lines(List<Located<String>> findings) {
        List<String> all = findings.stream()
                .sorted(Comparator.comparing(
                        Located::place, Comparator.comparing(Place::file).thenComparingInt(Place::line)))
                .map(finding -> finding.place().saying(finding.value()))
                .distinct()
                .toList();
        return all.size() <= MAX_LISTED
                ? all
                : Stream.concat(all.stream().limit(MAX_LISTED), Stream.of("and " + (all.size() - MAX_LISTED) + " more"))
                        .toList();
    }
}
