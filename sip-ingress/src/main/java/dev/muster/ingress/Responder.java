package dev.muster.ingress;

import dev.muster.events.Response;
import org.jspecify.annotations.Nullable;

/** Answers one request. */
public interface Responder {
    /** Sends the final response, with a Contact of this user part if there is one. */
    void respond(Response response, @Nullable String contactUser);
}
