package dev.muster.procedures.participating;

import dev.muster.events.Caller;
import dev.muster.events.Delivery;
import dev.muster.events.FunctionName;
import dev.muster.events.Report;
import dev.muster.procedures.controlling.MemberEntries;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Verdict;
import dev.muster.procedures.storage.Parallel;
import dev.muster.procedures.storage.Records;
import dev.muster.procedures.subscription.Decision;
import dev.muster.procedures.subscription.Presentities;
import dev.muster.store.Key;
import dev.muster.store.StoreException;
import java.time.Instant;
import java.util.List;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The stored user entries, one item each, and the updates that they owe to the controlling role. */
public final class UserEntries {
    private static final Logger LOG = LoggerFactory.getLogger(UserEntries.class);
    public static final String PARTITION_PREFIX = "user:";
    private static final String SORT = "entry";

    private final Presentities<UserEntry> entries;
    private final MemberEntries members;
    private final Parallel parallel;

    public UserEntries(Records records, Directory directory, MemberEntries members, Parallel parallel) {
        this.entries = new Presentities<>(
                records, UserEntry.class, UserEntry.BLANK, FunctionName.CLIENT_SUBSCRIBE, new UserRules(directory));
        this.members = members;
        this.parallel = parallel;
    }

    public static boolean owns(Key key) {
        return key.partition().startsWith(PARTITION_PREFIX) && key.sort().equals(SORT);
    }

    public static Key key(UserId user) {
        return new Key(PARTITION_PREFIX + user.uri().canonical(), SORT);
    }

    static UserId user(Key key) {
        return UserId.of(key.partition().substring(PARTITION_PREFIX.length()));
    }

    UserEntry read(Key key) {
        return entries.read(key);
    }

    /** Takes a user who is no longer a member out of the group, at every client. */
    public List<Delivery> revoke(GroupId group, UserId user, Caller caller) {
        return entries.change(key(user), caller, (entry, now) -> entry.without(group, now))
                .deliveries();
    }

    /** Does what the entry owes, and strikes that off in the same write as the reports. */
    public List<Delivery> settle(Key key, Caller caller, List<Report> reports) {
        List<UserEntry.Owed> done = mirror(key, entries.read(key), caller, Parallel.NONE);
        return entries.settle(key, caller, reports, entry -> entry.settled(done));
    }

    /** The member entries follow at once, but striking them off is left to the next write, which comes anyway. */
    Verdict decide(Key key, Caller caller, BiFunction<UserEntry, Instant, Decision<UserEntry>> decide) {
        Presentities.Updated<UserEntry, Verdict> updated = entries.decide(key, caller, decide);
        mirror(key, updated.record(), caller, parallel);
        return updated.result();
    }

    /** Returns what is done. A failure loses nothing: the updates are stored as owed, and will fall due. */
    private List<UserEntry.Owed> mirror(Key key, UserEntry stored, Caller caller, Parallel calls) {
        UserId user = user(key);
        try {
            return calls.map(stored.owed(), debt -> {
                members.mirror(debt.group(), user, stored.affiliationTo(debt.group()), debt.changedAt(), caller);
                return debt;
            });
        } catch (StoreException e) {
            LOG.warn("the groups of {} will be updated later: {}", user, e.getMessage());
            return List.of();
        }
    }
}
