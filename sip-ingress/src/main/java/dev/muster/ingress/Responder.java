package dev.muster.ingress;

import dev.muster.events.Response;
import org.jspecify.annotations.Nullable;

/** Answers one request. */
public interface Responder {
    /** Sends the final response, with a Contact of this user part if there is one. */
    void respond(Response response, @Nullable String contactUser);

    /** Answers at once and remembers nothing, so that a flood costs no memory (RFC 3261 8.2.7). A copy is judged anew. */
    default void respondStatelessly(Response response) {
        respond(response, null);
    }
}
