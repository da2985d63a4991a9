package dev.muster.configuration;

/** The file cannot be used. The message has one line for each mistake. */
public final class ConfigurationException extends Exception {
    ConfigurationException(String lines) {
        super(lines);
    }
}
