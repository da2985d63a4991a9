package dev.muster.procedures.sip;

import dev.muster.events.Request;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Pattern;

/** The value of an Expires header, which does not fit an {@code int}. */
public record Interval(long seconds) {
    public static final Interval MAX = new Interval(4_294_967_295L);

    private static final Pattern DIGITS = Pattern.compile("[0-9]+");

    /** The request's Expires. A value beyond the largest counts as the largest. */
    public static Optional<Interval> of(Request request) {
        return Requests.single(request, "Expires").map(value -> {
            if (!DIGITS.matcher(value).matches()) {
                throw Refusal.badRequest("Expires is not a number of seconds: " + value);
            }
            return new Interval(
                    new BigInteger(value).min(BigInteger.valueOf(MAX.seconds)).longValue());
        });
    }

    /** The request's Expires, where the clause allows only "for ever" and "no longer". */
    public static Interval maxOrZero(Request request) {
        return of(request).filter(asked -> asked.isZero() || asked.equals(MAX)).orElseThrow(Refusal::intervalTooBrief);
    }

    public boolean isZero() {
        return seconds == 0;
    }

    public Expiry from(Instant now) {
        return new Expiry(now.plusSeconds(seconds));
    }

    @Override
    public String toString() {
        return Long.toString(seconds);
    }
}
