package dev.muster.procedures.participating;

import dev.muster.bodies.AffiliationDocument;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.subscription.ListId;
import dev.muster.procedures.watch.Watcher;
import dev.muster.procedures.watch.Watches;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The xcap-diff subscriptions that list one user. */
record Watchers(List<Watcher> all) {

    /** Each costs a write when the user's affiliations change. */
    static final int MAX = 128;

    Watchers adding(List<Watcher> more, UserId user) {
        List<Watcher> next = Stream.concat(
                        all.stream(), more.stream().filter(added -> all.stream().noneMatch(added::isSameAs)))
                .toList();
        if (next.size() > MAX) {
            throw Refusal.forbidden(user + " may be in subscribed lists at most " + MAX + " times");
        }
        return new Watchers(next);
    }

    Watchers without(ListId list) {
        return new Watchers(
                all.stream().filter(watcher -> !watcher.list().equals(list)).toList());
    }

    Watchers seeing(Supplier<AffiliationDocument> document, Instant now) {
        if (all.isEmpty()) {
            return this;
        }
        AffiliationDocument current = document.get();
        return new Watchers(
                all.stream().map(watcher -> watcher.seeing(current, now)).toList());
    }

    Watchers after(List<Watches.Announced> announcements) {
        Watchers next = this;
        for (Watches.Announced announced : announcements) {
            Watcher earlier = announced.watcher();
            next = switch (announced.reception()) {
                case TAKEN ->
                    new Watchers(next.all.stream()
                            .map(watcher -> watcher.isSameAs(earlier) ? watcher.announced(earlier) : watcher)
                            .toList());
                case TOO_EARLY -> next;
                case NO_SUCH_LIST -> next.without(earlier.list());
            };
        }
        return next;
    }
}
