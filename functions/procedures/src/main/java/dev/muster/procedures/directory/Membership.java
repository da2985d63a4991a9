package dev.muster.procedures.directory;

import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * That a user is a member of a group.
 *
 * @param revokedAt set from the moment that it no longer holds, until the user's affiliations to the group are ended
 */
public record Membership(
        GroupId group, UserId user, @Nullable Instant revokedAt) implements DirectoryEntry {
    @Override
    public Stream<Instant> timers() {
        return Stream.ofNullable(revokedAt);
    }
}
