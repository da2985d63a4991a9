package dev.muster.procedures.sip;

import dev.muster.events.Uri;
import org.jspecify.annotations.Nullable;

/**
 * Where a client's request came from. A SUBSCRIBE need not name its client, so this is how it is matched to one.
 *
 * @param identity the public user identity
 */
public record Origin(Uri identity, String address) {
    /** Higher for an origin that is more likely the same device. */
    public int likeness(@Nullable Origin other) {
        return other == null || !identity.equals(other.identity) ? 0 : address.equals(other.address) ? 2 : 1;
    }
}
