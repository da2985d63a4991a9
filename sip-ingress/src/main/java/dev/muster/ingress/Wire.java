package dev.muster.ingress;

import dev.muster.events.Result;
import java.util.function.Consumer;

/** Sends requests, each in a client transaction. */
public interface Wire {
    /** Calls {@code done} exactly once, on the loop. */
    void send(Departure departure, Consumer<Result> done);
}
