package dev.muster.procedures.sip;

import dev.muster.bodies.Presence;
import dev.muster.events.Incoming;
import dev.muster.events.Outcome;
import dev.muster.events.Request;
import dev.muster.events.RequestId;
import dev.muster.events.Response;
import dev.muster.procedures.storage.Records;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The RFC 3903 side of one piece of published state. It remembers its latest PUBLISH requests, so that a repeated one
 * is answered as before and a late one changes nothing. The entity tag is the ID of the last request.
 *
 * @param receipts oldest first
 * @param removed whether the last request had Expires 0, which leaves no tag to match
 */
public record Publication(List<Receipt> receipts, boolean removed) {
    public static final Publication NONE = new Publication(List.of(), true);

    private static final int MAX_RECEIPTS = 16;
    private static final Duration CLOCK_SKEW = Duration.ofSeconds(2);

    public record Receipt(RequestId id, Instant at) {}

    public static Optional<String> condition(Request request) {
        // Some stacks quote a tag as HTTP does.
        return Requests.single(request, "SIP-If-Match").map(tag -> tag.replace("\"", ""));
    }

    /** The 200 to a PUBLISH that took effect. */
    public static Response accepted(Incoming incoming, Interval interval) {
        return ok(incoming.id().value(), interval);
    }

    /** The 200 to a PUBLISH that the clause answers and then ignores. A tag that it gave stays valid. */
    public static Verdict ignoring(Incoming incoming, Interval interval, String reason, String warnAgent) {
        String summary = "ignored, because " + reason;
        Response ok = ok(condition(incoming.request()).orElse(incoming.id().value()), interval);
        return new Verdict(Outcome.of(ok.withWarning(warnAgent, summary)), summary);
    }

    /** RFC 3903 6 step 4: only a refresh or a removal may come without a body. */
    public static void requireBodyIfInitial(Request request, Interval interval, Optional<Presence> presence) {
        if (presence.isEmpty() && !interval.isZero() && condition(request).isEmpty()) {
            throw Requests.missingBody(Presence.MEDIA_TYPE);
        }
    }

    public boolean hasApplied(RequestId request) {
        return receipts.stream().anyMatch(receipt -> receipt.id().equals(request));
    }

    public boolean hasTag(String tag) {
        return !removed && receipts.get(receipts.size() - 1).id().value().equals(tag);
    }

    /** The publication after this request, or a refusal if the request may not replace it. */
    public Publication after(Incoming incoming, Interval interval, Instant now) {
        if (condition(incoming.request()).filter(tag -> !hasTag(tag)).isPresent()) {
            throw Refusal.unknownEntityTag();
        }
        Instant forgotten = now.minus(Records.TOMBSTONE);
        if (isOvertaken(incoming, now) || incoming.receivedAt().isBefore(forgotten)) {
            throw Refusal.outOfOrder("the request was delayed, and may have been overtaken by a later one");
        }
        List<Receipt> recent = Stream.concat(
                        receipts.stream()
                                .skip(Math.max(0, receipts.size() + 1 - MAX_RECEIPTS))
                                .filter(receipt -> !receipt.at().isBefore(forgotten)),
                        Stream.of(new Receipt(incoming.id(), incoming.receivedAt())))
                .toList();
        return new Publication(recent, interval.isZero());
    }

    /** The publication once its state has expired or been taken away. */
    public Publication withdrawn() {
        return new Publication(receipts, true);
    }

    /** A receipt from the future shows that a clock was set back, which must not lock the client out. */
    private boolean isOvertaken(Incoming incoming, Instant now) {
        return receipts.stream()
                .map(Receipt::at)
                .anyMatch(at -> at.isAfter(incoming.receivedAt()) && at.isBefore(now.plus(CLOCK_SKEW)));
    }

    private static Response ok(String tag, Interval interval) {
        return Response.of(200).with("Expires", interval).with("SIP-ETag", tag);
    }
}
