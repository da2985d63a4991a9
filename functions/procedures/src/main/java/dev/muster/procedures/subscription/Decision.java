package dev.muster.procedures.subscription;

import dev.muster.events.Response;

/**
 * What a request makes of a record, and how it is answered.
 *
 * @param summary for the log
 */
public record Decision<R>(R record, Response response, String summary) {
    /** With a Warning in its response, and the same words in the log. */
    public Decision<R> warning(String agent, String text) {
        return new Decision<>(record, response.withWarning(agent, text), summary + "; " + text);
    }
}
