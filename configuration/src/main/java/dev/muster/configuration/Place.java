package dev.muster.configuration;

/**
 * Where in the file something is.
 *
 * @param key the path to it, such as {@code users[2].id}
 */
record Place(int line, String key) {}
