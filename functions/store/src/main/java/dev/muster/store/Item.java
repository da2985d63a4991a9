package dev.muster.store;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a store holds under a key.
 *
 * @param revision differs on every write, and is random so that an item deleted and made again never repeats one
 * @param format the version of the layout of {@code data}
 * @param dueAt when something must next be done about the item; kept to the millisecond
 * @param expiresAt when the item stops existing; rounded up to the second, which is what TTL holds
 */
public record Item(
        Key key,
        long revision,
        int format,
        String data,
        @Nullable Instant dueAt,
        @Nullable Instant expiresAt) {

    public Item {
        dueAt = dueAt == null ? null : dueAt.truncatedTo(ChronoUnit.MILLIS);
        expiresAt = expiresAt == null
                ? null
                : expiresAt.plusSeconds(1).minusNanos(1).truncatedTo(ChronoUnit.SECONDS);
    }

    public boolean isLive(Instant now) {
        return expiresAt == null || now.isBefore(expiresAt);
    }
}
