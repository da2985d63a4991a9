package dev.muster.procedures.sip;

import dev.muster.events.Request;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The Subscription-State header of a NOTIFY that we receive (RFC 6665 8.2.3). */
public record SubscriptionState(boolean terminated, Optional<Interval> expires, Optional<Interval> retryAfter) {
    public static SubscriptionState of(Request notify) {
        String value = Requests.single(notify, "Subscription-State")
                .orElseThrow(() -> Refusal.badRequest("the NOTIFY has no Subscription-State"))
                .replaceAll("\\s", "")
                .toLowerCase(Locale.ROOT);
        List<String> fields = List.of(value.split(";", -1));
        return new SubscriptionState(
                fields.get(0).equals("terminated"), seconds(fields, "expires="), seconds(fields, "retry-after="));
    }

    private static Optional<Interval> seconds(List<String> fields, String prefix) {
        return fields.stream()
                .filter(field -> field.startsWith(prefix))
                .findFirst()
                .flatMap(field -> Interval.parse(field.substring(prefix.length())));
    }
}
