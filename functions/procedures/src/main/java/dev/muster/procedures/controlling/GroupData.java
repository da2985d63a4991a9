package dev.muster.procedures.controlling;

import dev.muster.bodies.Presence;
import dev.muster.bodies.SimpleFilter;
import dev.muster.events.Body;
import dev.muster.events.Text;
import dev.muster.procedures.directory.GroupDocument;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.subscription.Interest;
import dev.muster.procedures.subscription.Notice;
import dev.muster.store.Key;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A group's dynamic data, as listed at one moment (9.2.2.3.10).
 *
 * @param regroupAlias the temporary group that it is regrouped into
 */
record GroupData(List<Presence.Tuple> members, @Nullable GroupId regroupAlias) {
    /** With Base64 and its neighbours, an outcome stays inside Lambda's 6 MB. */
    static final int MAX_BYTES = 2_500_000;

    private static final int TUPLE_MARKUP = 38;
    private static final int ROW_MARKUP = 66;

    static GroupData of(Stream<Map.Entry<Key, MemberEntry>> entries, Optional<GroupDocument> document, Instant now) {
        var members = new ArrayList<Presence.Tuple>();
        var bytes = new AtomicLong();
        // Listing stops just beyond the limit, so that its cost is bounded too.
        entries.flatMap(entry ->
                        entry.getValue().withoutExpired(now).tuple(MemberEntries.user(entry.getKey())).stream())
                .takeWhile(tuple -> bytes.getAndAdd(bytes(tuple)) <= MAX_BYTES)
                .forEachOrdered(members::add);
        return new GroupData(members, document.map(GroupDocument::regroupedInto).orElse(null));
    }

    boolean isTooLarge() {
        return members.stream().mapToLong(GroupData::bytes).sum() > MAX_BYTES;
    }

    Body presence(Notice notice) {
        Interest interest = notice.interest();
        return notice.presence(
                interest.includes(SimpleFilter.Item.AFFILIATION) ? members : List.of(),
                new Presence.GroupState(
                        null,
                        false,
                        regroupAlias != null && interest.includes(SimpleFilter.Item.GROUP_REGROUP_ALIAS)
                                ? regroupAlias.toString()
                                : null));
    }

    /** Differs whenever a subscriber would see a difference. */
    String digest() {
        return Text.digest(members + " " + regroupAlias);
    }

    private static long bytes(Presence.Tuple tuple) {
        return TUPLE_MARKUP
                + tuple.id().length()
                + tuple.affiliations().stream()
                        .mapToLong(
                                row -> ROW_MARKUP + String.valueOf(row.client()).length())
                        .sum();
    }
}
