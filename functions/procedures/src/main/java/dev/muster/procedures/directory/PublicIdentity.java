package dev.muster.procedures.directory;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.UserId;
import dev.muster.store.Key;
import org.jspecify.annotations.Nullable;

/** Leads from a public user identity to its user. */
public record PublicIdentity(
        Uri identity, UserId user, @Nullable Password password) implements DirectoryEntry {
    @Override
    public Key key() {
        return DirectoryKeys.ofIdentity(identity);
    }
}
