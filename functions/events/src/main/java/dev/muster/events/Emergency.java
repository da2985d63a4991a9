package dev.muster.events;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A group's in-progress emergency state.
 *
 * @param by who raised it; absent once it is cancelled
 */
public record Emergency(Uri call, @Nullable Uri by, Instant changedAt) {}
