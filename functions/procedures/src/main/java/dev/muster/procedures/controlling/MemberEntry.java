package dev.muster.procedures.controlling;

import dev.muster.bodies.Presence;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.sip.Expiry;
import dev.muster.procedures.sip.Publication;
import dev.muster.procedures.subscription.Interest;
import dev.muster.procedures.subscription.Notifier;
import dev.muster.procedures.subscription.Presentity;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One MCPTT user information entry of a group (9.2.2.3.2), with the subscriptions to it.
 *
 * @param affiliation absent while the user is not affiliated
 * @param publication of the partner that serves the user
 * @param mirroredAt for a user of ours, the change of its user entry that this reflects
 */
public record MemberEntry(
        @Nullable Affiliation affiliation,
        Publication publication,
        @Nullable Instant mirroredAt,
        Notifier notifier) implements Presentity<MemberEntry> {

    static final MemberEntry BLANK = new MemberEntry(null, Publication.NONE, null, Notifier.NONE);

    /** The controlling role keeps one expiration time for all of a user's clients. */
    public record Affiliation(List<ClientId> clients, Expiry expiry) {}

    public List<ClientId> clients() {
        return affiliation == null ? List.of() : affiliation.clients();
    }

    MemberEntry with(@Nullable Affiliation next, Publication nextPublication) {
        return new MemberEntry(next, nextPublication, mirroredAt, notifier);
    }

    @Override
    public MemberEntry with(Notifier next) {
        return new MemberEntry(affiliation, publication, mirroredAt, next);
    }

    MemberEntry removed() {
        return affiliation == null ? this : with(null, publication.withdrawn()).with(notifier.changed());
    }

    @Override
    public MemberEntry withoutExpired(Instant now) {
        return affiliation != null && affiliation.expiry().hasPassed(now) ? removed() : this;
    }

    /** 109.2.2.3.5 steps 1 to 3a. The subscriber is the handled user, by condition 5 of 109.2.2.3.4. */
    @Override
    public List<Presence.Tuple> tuples(Interest interest) {
        if (affiliation == null) {
            return List.of();
        }
        Instant expires = affiliation.expiry().at();
        List<Presence.Affiliation> rows = clients().stream()
                .map(client -> new Presence.Affiliation(null, client.value(), null, expires))
                .toList();
        return List.of(new Presence.Tuple(interest.subscriber().toString(), rows));
    }

    @Override
    public Stream<Instant> timers() {
        return Stream.concat(
                Stream.ofNullable(affiliation).map(held -> held.expiry().at()), notifier.timers());
    }
}
