package dev.muster.procedures.chat;

import dev.muster.procedures.controlling.Seat;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Origin;
import org.jspecify.annotations.Nullable;

/**
 * Who a session is for.
 *
 * @param origin known only for a client of ours
 * @param seat in the group that it is affiliated to by joining
 */
record Joiner(UserId user, @Nullable Origin origin, Seat seat) {
    boolean isOurs() {
        return origin != null;
    }
}
