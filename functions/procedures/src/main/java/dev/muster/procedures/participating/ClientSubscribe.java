package dev.muster.procedures.participating;

import dev.muster.bodies.Parts;
import dev.muster.bodies.SimpleFilter;
import dev.muster.events.Caller;
import dev.muster.events.Incoming;
import dev.muster.events.Psi;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.directory.UserProfile;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Verdict;
import dev.muster.procedures.subscription.Interest;
import dev.muster.procedures.subscription.Subscribing;
import dev.muster.store.Key;
import java.util.Optional;

/** 9.2.2.2.4: a client or a dispatcher follows a user's affiliations. */
public final class ClientSubscribe {
    /** RFC 3856 6.4. */
    private static final Interval DEFAULT_INTERVAL = new Interval(3_600);

    private final Directory directory;
    private final UserEntries users;

    public ClientSubscribe(Directory directory, UserEntries users) {
        this.directory = directory;
        this.users = users;
    }

    public Verdict handle(Psi psi, Incoming incoming, Caller caller) {
        Parts parts = Parts.of(incoming.request().body());
        UserRequest request = UserRequest.identified(psi, incoming, parts, directory); // Steps 1 to 3
        request.requirePermission(UserProfile::mayWatch, "follow", directory); // Step 4
        Originator originator = request.originator();
        Interest interest = filtered(
                new Interest(
                        originator.id(),
                        request.target(),
                        null,
                        request.client().orElse(null),
                        originator.origin()),
                parts.filter());
        Interval interval = interval(incoming);
        return users.decide(
                request.key(), caller, (entry, now) -> Subscribing.start(entry, incoming, interest, interval, now));
    }

    public Verdict handleInDialog(Key record, Incoming incoming, Caller caller) {
        if (!UserEntries.owns(record)) {
            throw Refusal.noSuchSubscription();
        }
        Optional<SimpleFilter> filter = Parts.of(incoming.request().body()).filter();
        Interval interval = interval(incoming);
        return users.decide(
                record,
                caller,
                (entry, now) ->
                        Subscribing.refresh(entry, incoming, interest -> filtered(interest, filter), interval, now));
    }

    /** RFC 4660 4.2: a filter stays in force until another replaces it. */
    private static Interest filtered(Interest interest, Optional<SimpleFilter> filter) {
        return filter.isEmpty()
                ? interest
                : interest.filteredTo(
                        filter.map(SimpleFilter::tupleId).map(ClientId::new).orElse(null));
    }

    private static Interval interval(Incoming incoming) {
        return Interval.of(incoming.request()).orElse(DEFAULT_INTERVAL);
    }
}
