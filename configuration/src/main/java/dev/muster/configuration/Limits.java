package dev.muster.configuration;

/** The file's {@code limits} section: what one address may do that is neither a trusted peer nor a partner. */
public record Limits(int requestsPerSecond, int connections) {
    static final Limits DEFAULTS = new Limits(500, 1_000);

    static Limits read(Section limits) {
        return new Limits(
                limits.orElse("requests-per-second", Form.COUNT, DEFAULTS.requestsPerSecond),
                limits.orElse("connections", Form.COUNT, DEFAULTS.connections));
    }
}
