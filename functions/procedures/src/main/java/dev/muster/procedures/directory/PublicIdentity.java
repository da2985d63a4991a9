package dev.muster.procedures.directory;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.UserId;
import org.jspecify.annotations.Nullable;

/** Leads from a public user identity to its user. */
record PublicIdentity(Uri identity, UserId user, @Nullable Password password) implements DirectoryEntry {}
