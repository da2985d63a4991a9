package dev.muster.events;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A connection or NAT binding that one ingress holds to a peer. */
public record Flow(IngressId holder, Hop hop) {
    /** How long a request is left for a better placed ingress, each of which asks every second for what is due. */
    public static final Duration HANDOVER = Duration.ofSeconds(4);

    /** From when this ingress may send a request that is due at a time. */
    public static Instant turnOf(Caller caller, @Nullable Flow flow, Instant dueAt) {
        return caller.alone() || flow == null || flow.holder.equals(caller.id()) ? dueAt : dueAt.plus(HANDOVER);
    }
}
