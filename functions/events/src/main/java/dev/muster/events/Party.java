package dev.muster.events;

import org.jspecify.annotations.Nullable;

/** The value of a From or To header. */
public record Party(String uri, @Nullable String tag) {}
