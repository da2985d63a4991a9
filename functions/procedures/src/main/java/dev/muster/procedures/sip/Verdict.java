package dev.muster.procedures.sip;

import dev.muster.events.Outcome;

/**
 * What a procedure made of a request that it did not refuse.
 *
 * @param summary for the log
 */
public record Verdict(Outcome outcome, String summary) {
    public static final String REPEATED = "a repeat of a request that was already applied";
}
