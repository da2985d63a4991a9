package dev.muster.procedures.participating;

import dev.muster.events.Uri;
import dev.muster.procedures.directory.SystemProfile;
import dev.muster.procedures.directory.UserProfile;
import dev.muster.procedures.sip.Destination;
import dev.muster.procedures.sip.Origin;
import dev.muster.procedures.subscription.Interest;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds a user's clients for a request that is in no dialog. */
final class Whereabouts {
    private Whereabouts() {}

    static List<Destination> of(UserEntry entry, UserProfile user, SystemProfile system, Instant now) {
        Uri core = system.core();
        return core == null
                ? subscribed(entry, user, now)
                : identities(entry, user).stream()
                        .map(identity -> Destination.through(core, identity))
                        .toList();
    }

    /** A radio that has rebooted has several subscriptions, of which the latest counts. */
    private static List<Destination> subscribed(UserEntry entry, UserProfile user, Instant now) {
        var byContact = new LinkedHashMap<String, Destination>();
        entry.notifier()
                .dialogsOf(user.id(), now)
                .forEach(dialog -> byContact.put(dialog.target(), Destination.peerOf(dialog)));
        return List.copyOf(byContact.values());
    }

    /** Those that the user's clients have used, or else the first configured one: several may lead to one radio. */
    private static List<Uri> identities(UserEntry entry, UserProfile user) {
        List<Uri> used = Stream.concat(
                        entry.clients().stream().map(ClientEntry::origin),
                        entry.notifier().interests().map(Interest::origin))
                .filter(Objects::nonNull)
                .map(Origin::identity)
                .filter(user.publicIdentities()::contains)
                .distinct()
                .toList();
        return used.isEmpty() ? user.publicIdentities().stream().limit(1).toList() : used;
    }
}
