package dev.muster.bodies;

import dev.muster.events.Body;
import org.jspecify.annotations.Nullable;

/** One document of a body, with the character set that its Content-Type gives, if any. */
record Part(Body body, @Nullable String charset) {}
