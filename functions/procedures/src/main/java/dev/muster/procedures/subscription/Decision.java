package dev.muster.procedures.subscription;

import dev.muster.events.Response;

/**
 * What a request makes of a record, and how it is answered.
 *
 * @param summary for the log
 */
public record Decision<R>(R record, Response response, String summary) {}
