package dev.muster.procedures.directory;

import dev.muster.events.Incoming;
import dev.muster.events.Uri;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.storage.Records;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Look-ups in the stored directory. */
public final class Directory {
    /** Every request needs the system's profile, and it hardly ever changes. */
    private static final Duration SYSTEM_CACHE = Duration.ofSeconds(5);

    /** Longer than any configured ID, and short enough for a key. */
    private static final int MAX_IDENTITY_LENGTH = 256;

    private final Records records;
    private final InstantSource clock;
    private volatile @Nullable Cached cached;

    private record Cached(SystemProfile system, Instant until) {}

    public Directory(Records records, InstantSource clock) {
        this.records = records;
        this.clock = clock;
    }

    public SystemProfile system() {
        Cached current = cached;
        if (current == null || clock.instant().isAfter(current.until())) {
            SystemProfile system = records.read(DirectoryKeys.system(), SystemProfile.class)
                    .orElseThrow(() -> Refusal.unavailable("the directory has not been loaded"));
            current = new Cached(system, clock.instant().plus(SYSTEM_CACHE));
            cached = current;
        }
        return current.system();
    }

    public Optional<UserProfile> user(UserId id) {
        return records.read(DirectoryKeys.of(id), UserProfile.class);
    }

    public Optional<UserId> userWith(Uri publicIdentity) {
        return Optional.of(publicIdentity)
                .filter(identity -> identity.canonical().length() <= MAX_IDENTITY_LENGTH)
                .flatMap(identity -> records.read(DirectoryKeys.ofIdentity(identity), PublicIdentity.class))
                .map(PublicIdentity::user);
    }

    public Optional<GroupDocument> group(GroupId id) {
        return records.read(DirectoryKeys.of(id), GroupDocument.class);
    }

    public boolean isMember(GroupId group, UserId user) {
        return records.read(DirectoryKeys.of(group, user), Membership.class)
                .filter(Membership::holds)
                .isPresent();
    }

    /** A user needs no permission for itself. For anyone else it is read from the profile of whoever asks. */
    public boolean permits(UserId asking, Function<UserProfile, Permission> permission, Uri target) {
        return asking.uri().equals(target)
                || user(asking)
                        .filter(profile -> permission.apply(profile).covers(target))
                        .isPresent();
    }

    /** Whether the user may follow the dynamic data of a group of ours. */
    public boolean mayFollow(UserId user, GroupId group) {
        return isMember(group, user) || permits(user, UserProfile::mayWatch, group.uri());
    }

    /** A partner is believed only about its own users. */
    public void requireSentByPartnerOf(UserId user, Incoming incoming) {
        if (system().ownerOf(user.uri())
                .filter(partner -> partner.sent(incoming))
                .isEmpty()) {
            throw Refusal.forbidden("the sender is not the partner system of " + user);
        }
    }
}
