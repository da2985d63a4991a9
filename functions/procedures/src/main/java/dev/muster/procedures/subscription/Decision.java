package dev.muster.procedures.subscription;

import dev.muster.events.Response;
import dev.muster.procedures.history.Cause;

/**
 * What a request makes of a record, and how it is answered.
 *
 * @param summary for the log
 */
public record Decision<R>(R record, Response response, String summary, Cause cause) {
    /** One that changes no affiliation. */
    public Decision(R record, Response response, String summary) {
        this(record, response, summary, Cause.EXPIRY);
    }

    /** With a Warning in its response, and the same words in the log. */
    public Decision<R> warning(String agent, String text) {
        return new Decision<>(record, response.withWarning(agent, text), summary + "; " + text, cause);
    }
}
