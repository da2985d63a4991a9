package dev.muster.procedures.participating;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.sip.Destination;
import dev.muster.procedures.sip.Expiry;
import dev.muster.procedures.sip.Publication;
import org.jspecify.annotations.Nullable;

/**
 * Binds a public identity to a user: to one of the user's authorised clients (7.3), to a registered Contact, or to both.
 *
 * @param publication of the client's settings
 */
public record Binding(
        Uri identity,
        @Nullable ClientId client,
        @Nullable Destination contact,
        Expiry expiry,
        Publication publication) {
    boolean hasContactOf(Binding other) {
        return contact != null
                && other.contact != null
                && identity.equals(other.identity)
                && Uri.of(contact.uri()).equals(Uri.of(other.contact.uri()));
    }

    Binding renewed(@Nullable Destination nextContact, Expiry nextExpiry) {
        return new Binding(identity, client, nextContact, nextExpiry, publication);
    }
}
