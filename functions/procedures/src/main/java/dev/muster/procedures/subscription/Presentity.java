package dev.muster.procedures.subscription;

import dev.muster.bodies.Presence;
import dev.muster.procedures.storage.Stored;
import java.time.Instant;
import java.util.List;

/** A record that can be subscribed to. */
public interface Presentity<R extends Presentity<R>> extends Stored {
    Notifier notifier();

    R with(Notifier notifier);

    /** The record without what has expired, owing a NOTIFY if that changed anything. */
    R withoutExpired(Instant now);

    /** The state as a subscriber sees it. */
    List<Presence.Tuple> tuples(Interest interest);
}
