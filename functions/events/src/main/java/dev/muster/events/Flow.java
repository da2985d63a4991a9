package dev.muster.events;

import java.time.Duration;

/** A connection or NAT binding that one ingress holds to a peer. */
public record Flow(IngressId holder, Hop hop) {
    /** How long a request is left for a better placed ingress, each of which asks every second for what is due. */
    public static final Duration HANDOVER = Duration.ofSeconds(4);
}
