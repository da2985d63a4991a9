package dev.muster.procedures.controlling;

import dev.muster.events.Caller;
import dev.muster.events.Delivery;
import dev.muster.events.FunctionName;
import dev.muster.events.Report;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Verdict;
import dev.muster.procedures.storage.Records;
import dev.muster.procedures.subscription.Decision;
import dev.muster.procedures.subscription.Presentities;
import dev.muster.store.Key;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/** The stored member entries: one item for each group and user, so that no group outgrows an item. */
public final class MemberEntries {
    public static final String PARTITION_PREFIX = "group:";
    private static final String MEMBER = "member:";

    private final Presentities<MemberEntry> entries;

    public MemberEntries(Records records) {
        // A subscription relies on a membership, whose revocation comes here by itself.
        entries = new Presentities<>(
                records, MemberEntry.class, MemberEntry.BLANK, FunctionName.GROUP_SUBSCRIBE, interest -> true);
    }

    public static boolean owns(Key key) {
        return key.partition().startsWith(PARTITION_PREFIX) && key.sort().startsWith(MEMBER);
    }

    public static Key key(GroupId group, UserId user) {
        return new Key(
                PARTITION_PREFIX + group.uri().canonical(), MEMBER + user.uri().canonical());
    }

    /**
     * What 109.2.2.3.3 steps 10 and 11 do for a user of ours, without SIP between the two roles. It may be repeated or
     * come late: only a later change than the one already reflected has any effect. Nobody subscribes to such an entry.
     */
    public void mirror(
            GroupId group,
            UserId user,
            Optional<MemberEntry.Affiliation> affiliation,
            Instant changedAt,
            Caller caller) {
        entries.change(
                key(group, user),
                caller,
                (entry, now) -> entry.mirroredAt() == null || changedAt.isAfter(entry.mirroredAt())
                        ? new MemberEntry(affiliation.orElse(null), entry.publication(), changedAt, entry.notifier())
                        : entry);
    }

    /** Ends the affiliation of a user who is no longer a member, and the subscriptions to it. */
    public List<Delivery> revoke(GroupId group, UserId user, Caller caller) {
        return entries.change(key(group, user), caller, (entry, now) -> {
            MemberEntry removed = entry.removed();
            return removed.with(removed.notifier().rejecting(interest -> true));
        });
    }

    public List<Delivery> settle(Key key, Caller caller, List<Report> reports) {
        return entries.settle(key, caller, reports, entry -> entry);
    }

    MemberEntry read(Key key) {
        return entries.read(key);
    }

    Verdict decide(Key key, Caller caller, BiFunction<MemberEntry, Instant, Decision<MemberEntry>> decide) {
        return entries.decide(key, caller, decide).result();
    }

    List<Delivery> change(Key key, Caller caller, BiFunction<MemberEntry, Instant, MemberEntry> change) {
        return entries.change(key, caller, change);
    }
}
