package dev.muster.configuration;

import java.util.List;

/** A value from the file, and where it stands. */
record Located<T>(T value, Place place) {
    static <T> List<T> values(List<Located<T>> all) {
        return all.stream().map(Located::value).distinct().toList();
    }
}
