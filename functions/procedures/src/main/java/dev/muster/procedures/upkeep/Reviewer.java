package dev.muster.procedures.upkeep;

import static java.util.Objects.requireNonNull;

import dev.muster.events.CallNews;
import dev.muster.events.Caller;
import dev.muster.events.Emergency;
import dev.muster.events.Outcome;
import dev.muster.procedures.chat.Sessions;
import dev.muster.procedures.controlling.CallRecords;
import dev.muster.procedures.controlling.GroupWatches;
import dev.muster.procedures.directory.Batch;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.directory.Review;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.participating.UserEntries;
import dev.muster.procedures.storage.Page;
import dev.muster.procedures.storage.Parallel;
import dev.muster.procedures.storage.Records;
import dev.muster.store.Key;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Brings the live state into line with the removal of a user, or the removal or regrouping of a group. */
public record Reviewer(
        Records records,
        Directory directory,
        UserEntries users,
        GroupWatches watches,
        CallRecords calls,
        Sessions sessions,
        InstantSource clock,
        Parallel parallel) {
    /** The sweep is struck off last, so that it falls due again if anything before that fails. */
    Outcome settle(Key key, Caller caller) {
        Instant now = clock.instant();
        Review review = records.read(key, Review.class).orElse(null);
        if (review == null || now.isBefore(review.sweeps().get(0))) {
            return Outcome.delivering(List.of(), false);
        }
        Outcome outcome =
                review.user() != null ? ofUser(review.user(), caller) : ofGroup(requireNonNull(review.group()), caller);
        records.update(key, Review.class, stored -> stored.equals(Optional.of(review)) ? review.swept(now) : stored);
        return outcome;
    }

    private Outcome ofUser(UserId user, Caller caller) {
        return Outcome.delivering(directory.user(user).isEmpty() ? users.dismiss(user, caller) : List.of(), false);
    }

    private Outcome ofGroup(GroupId group, Caller caller) {
        watches.callChanged(group);
        List<Outcome> outcomes = new ArrayList<>(parallel.map(
                calls.participants(group).toList(), participant -> sessions.endIfMisplaced(participant, caller)));
        if (directory.group(group).isEmpty()) {
            // A partner may have vouched for some, and they have no membership whose revocation would do this.
            parallel.forEach(
                    Page.<GroupWatches.Affiliated>all(after -> watches.affiliated(group, after, Batch.MAX_SIZE))
                            .toList(),
                    left -> directory.expel(group, left.user()));
            calls.emergency(group).filter(state -> state.by() != null).ifPresent(state -> {
                var over = new Emergency(group.uri(), null, clock.instant(), clock.instant());
                calls.store(over);
                outcomes.add(Outcome.delivering(List.of(), false).telling(new CallNews(List.of(), List.of(over))));
            });
        }
        return outcomes.stream().reduce(Outcome.delivering(List.of(), false), Outcome::plus);
    }
}
