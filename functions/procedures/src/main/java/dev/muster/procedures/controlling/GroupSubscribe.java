package dev.muster.procedures.controlling;

import dev.muster.bodies.Parts;
import dev.muster.bodies.SimpleFilter;
import dev.muster.events.Caller;
import dev.muster.events.Incoming;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Verdict;
import dev.muster.procedures.subscription.Interest;
import dev.muster.procedures.subscription.Subscribing;
import dev.muster.store.Key;

/** 109.2.2.3.4: a partner follows the affiliation of one of its users to one of our groups. */
public final class GroupSubscribe {
    private final Directory directory;
    private final MemberEntries members;

    public GroupSubscribe(Directory directory, MemberEntries members) {
        this.directory = directory;
        this.members = members;
    }

    public Verdict handle(Incoming incoming, Caller caller) {
        Parts parts = Parts.of(incoming.request().body());
        GroupRequest request = GroupRequest.admitted(incoming, parts, directory); // Steps 1 to 5
        requireFilterFor(request.user(), parts);
        var interest = new Interest(request.user(), request.group().uri(), null, null, null);
        return members.decide(
                request.key(),
                caller,
                (entry, now) -> Subscribing.start(entry, incoming, interest, request.interval(), now)); // Step 6
    }

    public Verdict handleInDialog(Key record, Incoming incoming, Caller caller) {
        if (!MemberEntries.owns(record)) {
            throw Refusal.noSuchSubscription();
        }
        Interval interval = Interval.maxOrZero(incoming.request());
        return members.decide(
                record, caller, (entry, now) -> Subscribing.refresh(entry, incoming, same -> same, interval, now));
    }

    /** Condition 5. Without such a filter the request is for the whole group (9.2.2.3.9). */
    private static void requireFilterFor(UserId user, Parts parts) {
        String selected = parts.filter()
                .map(SimpleFilter::tupleId)
                .orElseThrow(() -> Refusal.notImplemented("group dynamic data"));
        if (!UserId.of(selected).equals(user)) {
            throw Refusal.forbidden("the filter must select the calling user " + user);
        }
    }
}
