package dev.muster.ingress;

import dev.muster.events.Hop;
import dev.muster.events.Request;
import org.jspecify.annotations.Nullable;

/**
 * A request on its way out.
 *
 * @param contactUser the user part of its Contact; the rest is our own address
 * @param flow a connection or NAT binding to prefer to {@code nextHop}
 */
public record Departure(
        Request request,
        @Nullable String contactUser,
        String nextHop,
        @Nullable Hop flow) {}
