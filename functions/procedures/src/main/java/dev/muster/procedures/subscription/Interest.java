package dev.muster.procedures.subscription;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Origin;
import org.jspecify.annotations.Nullable;

/**
 * Who subscribed, and to what.
 *
 * @param entity the user or group as the subscriber spelled it, because clients compare it as text
 * @param onlyClient the per-client filter
 * @param ownClient the client that subscribed, if it said
 */
public record Interest(
        UserId subscriber,
        Uri entity,
        @Nullable ClientId onlyClient,
        @Nullable ClientId ownClient,
        @Nullable Origin origin) {
    public boolean includes(ClientId client) {
        return onlyClient == null || onlyClient.equals(client);
    }

    public Interest filteredTo(@Nullable ClientId client) {
        return new Interest(subscriber, entity, client, ownClient, origin);
    }
}
