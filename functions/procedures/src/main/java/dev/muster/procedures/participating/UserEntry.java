package dev.muster.procedures.participating;

import static java.util.stream.Collectors.toSet;

import dev.muster.bodies.AffiliationDocument;
import dev.muster.bodies.Presence;
import dev.muster.events.Body;
import dev.muster.procedures.controlling.MemberEntry;
import dev.muster.procedures.controlling.Seat;
import dev.muster.procedures.controlling.Seats;
import dev.muster.procedures.history.HistoryEntry;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.owner.OwnerLink;
import dev.muster.procedures.sip.Expiry;
import dev.muster.procedures.sip.Origin;
import dev.muster.procedures.sip.Publication;
import dev.muster.procedures.storage.Records;
import dev.muster.procedures.subscription.Interest;
import dev.muster.procedures.subscription.Notice;
import dev.muster.procedures.subscription.Notifier;
import dev.muster.procedures.subscription.Presentity;
import dev.muster.procedures.watch.Watcher;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An MCPTT user information entry (9.2.2.2.2), with the subscriptions to it and the work that it owes.
 *
 * @param clients least recently published first
 * @param changedAt when its affiliations last changed; it rises with every change, whatever the clocks say
 * @param owed the groups whose member entries may not yet reflect this entry
 * @param owners one for each partner's group that the user is in, or is leaving
 * @param watchers the entries of subscribed lists that are about the user
 * @param seats of the user's sessions
 * @param bindings oldest first
 * @param unlogged what the history may not have yet
 */
public record UserEntry(
        List<ClientEntry> clients,
        Instant changedAt,
        List<Owed> owed,
        List<OwnerLink> owners,
        List<Watcher> watchers,
        List<Seat> seats,
        List<Binding> bindings,
        Notifier notifier,
        List<HistoryEntry> unlogged)
        implements Presentity<UserEntry> {

    static final UserEntry BLANK = new UserEntry(
            List.of(), Instant.EPOCH, List.of(), List.of(), List.of(), List.of(), List.of(), Notifier.NONE, List.of());

    /** A radio that takes a new client ID at each start must not fill the entry. */
    static final int MAX_CLIENTS = 32;

    record Owed(GroupId group, Instant changedAt) {}

    Optional<ClientEntry> client(Predicate<ClientEntry> which) {
        return clients.stream().filter(which).findFirst();
    }

    Stream<Publication> publications() {
        return clients.stream().map(ClientEntry::publication);
    }

    /** The distinct groups that count towards N2, with those whose calls the user is joining. */
    Set<GroupId> activeGroups(Predicate<ClientEntry> ofClients) {
        return Stream.concat(
                        clients.stream().filter(ofClients).flatMap(ClientEntry::activeGroups),
                        new Seats(seats).reservedGroups())
                .collect(toSet());
    }

    /** What the controlling role should hold about this user. */
    Optional<MemberEntry.Affiliation> affiliationTo(GroupId group) {
        return clients.stream()
                .flatMap(client -> client.groups().stream())
                .filter(entry -> entry.isActive() && entry.group().equals(group))
                .map(GroupEntry::expiry)
                .max(Comparator.comparing(Expiry::at))
                .map(expiry -> new MemberEntry.Affiliation(
                        List.copyOf(clientsByGroup(clients).getOrDefault(group, Set.of())), expiry));
    }

    /** The one client that is most like the origin, unless several are alike. */
    Optional<ClientEntry> clientAt(@Nullable Origin origin) {
        int best = clients.stream()
                .mapToInt(client -> client.likeness(origin))
                .max()
                .orElse(0);
        List<ClientEntry> likeliest = clients.stream()
                .filter(client -> client.likeness(origin) == best)
                .toList();
        return best > 0 && likeliest.size() == 1 ? Optional.of(likeliest.get(0)) : Optional.empty();
    }

    boolean hasRoomFor(ClientId id) {
        return clients.size() < MAX_CLIENTS
                || client(known -> known.id().equals(id)).isPresent();
    }

    /** Forgets a client that has no groups, or else the one that published longest ago. */
    UserEntry withRoomFor(ClientId id, Instant now) {
        if (hasRoomFor(id)) {
            return this;
        }
        ClientEntry forgotten = client(idle -> idle.groups().isEmpty()).orElse(clients.get(0));
        return unasked(
                clients.stream().filter(client -> !client.equals(forgotten)).toList(), now);
    }

    /** Stores a client that has just published. */
    UserEntry with(ClientEntry published, Instant now) {
        Stream<ClientEntry> others =
                clients.stream().filter(client -> !client.id().equals(published.id()));
        return withClients(Stream.concat(others, Stream.of(published)).toList(), now);
    }

    /** Changes a client that has not published, and so keeps its place. */
    UserEntry replacing(ClientEntry changed, Instant now) {
        return withClients(
                clients.stream()
                        .map(client -> client.id().equals(changed.id()) ? changed : client)
                        .toList(),
                now);
    }

    UserEntry withWatchers(UnaryOperator<Watchers> change) {
        return new UserEntry(
                clients,
                changedAt,
                owed,
                owners,
                change.apply(new Watchers(watchers)).all(),
                seats,
                bindings,
                notifier,
                unlogged);
    }

    UserEntry withSeats(UnaryOperator<Seats> change) {
        return new UserEntry(
                clients,
                changedAt,
                owed,
                owners,
                watchers,
                change.apply(new Seats(seats)).all(),
                bindings,
                notifier,
                unlogged);
    }

    Optional<Binding> bindingOf(ClientId client) {
        return bindings.stream()
                .filter(binding -> client.equals(binding.client()))
                .findFirst();
    }

    /** Beyond the limit the oldest go as if they had expired, those without a client first. */
    UserEntry withBindings(List<Binding> next, Instant now) {
        var entry = new UserEntry(clients, changedAt, owed, owners, watchers, seats, next, notifier, unlogged);
        List<Binding> excess = next.stream()
                .sorted(Comparator.comparing(
                        binding -> binding.client() != null && !binding.expiry().hasPassed(now)))
                .limit(Math.max(0, next.size() - MAX_CLIENTS))
                .toList();
        return excess.isEmpty() ? entry : entry.unbound(excess::contains, now);
    }

    /** 7.3.5: the client's affiliations end with its binding, at partners too. Its Contact stays only if the identity is the user's anyway. */
    UserEntry loggedOff(ClientId id, boolean ownIdentity, Instant now) {
        List<Binding> kept = bindings.stream()
                .filter(binding -> !id.equals(binding.client()) || (ownIdentity && binding.contact() != null))
                .map(binding -> id.equals(binding.client()) ? binding.with(null, Publication.NONE) : binding)
                .toList();
        return withBindings(kept, now)
                .unasked(
                        clients.stream()
                                .filter(client -> !client.id().equals(id))
                                .toList(),
                        now);
    }

    private UserEntry unbound(Predicate<Binding> which, Instant now) {
        if (bindings.isEmpty()) {
            return this;
        }
        List<ClientId> gone = bindings.stream()
                .filter(which)
                .map(Binding::client)
                .filter(Objects::nonNull)
                .toList();
        return withBindings(bindings.stream().filter(which.negate()).toList(), now)
                .unasked(
                        clients.stream()
                                .filter(client -> !gone.contains(client.id()))
                                .toList(),
                        now);
    }

    boolean isAffiliated(Seat seat) {
        return clientsIn(seat.group(), GroupEntry::isActive).contains(seat.client());
    }

    List<Seat> lostSeats() {
        return new Seats(seats).lost(this::isAffiliated);
    }

    /** Draft 9.3.1.2. */
    AffiliationDocument document() {
        return new AffiliationDocument(
                clients.stream().flatMap(ClientEntry::toRows).toList());
    }

    UserEntry without(GroupId group, Instant now) {
        return unasked(
                clients.stream()
                        .map(client -> client.keeping(entry -> !entry.group().equals(group)))
                        .toList(),
                now);
    }

    @Override
    public UserEntry withoutExpired(Instant now) {
        if (clients.isEmpty() && bindings.isEmpty()) {
            return this;
        }
        List<ClientEntry> live = clients.stream()
                .filter(client -> !client.expiry().hasPassed(now))
                .map(client -> client.keeping(entry -> !entry.expiry().hasPassed(now)))
                .toList();
        return unasked(live, now).unbound(binding -> binding.expiry().hasPassed(now), now);
    }

    Optional<OwnerLink> link(Predicate<OwnerLink> which) {
        return owners.stream().filter(which).findFirst();
    }

    OwnerLink.Entries entriesFor(GroupId group) {
        return new OwnerLink.Entries(
                clientsIn(group, GroupEntry::isActive),
                clientsIn(group, GroupEntry::isConfirmed),
                !clientsIn(group, entry -> !entry.isConfirmed()).isEmpty());
    }

    UserEntry with(OwnerLink link) {
        var all = new ArrayList<>(owners);
        link(known -> known.group().equals(link.group()))
                .ifPresentOrElse(old -> all.set(all.indexOf(old), link), () -> all.add(link));
        return new UserEntry(clients, changedAt, owed, all, watchers, seats, bindings, notifier, unlogged);
    }

    UserEntry withoutLinkTo(GroupId group) {
        return new UserEntry(
                clients,
                changedAt,
                owed,
                owners.stream().filter(link -> !link.group().equals(group)).toList(),
                watchers,
                seats,
                bindings,
                notifier,
                unlogged);
    }

    /** Changes the entries for a partner's group. The owner is owed nothing for it, since that is where it comes from. */
    UserEntry asOwnerSays(GroupId group, BiFunction<ClientId, GroupEntry, Optional<GroupEntry>> told) {
        List<ClientEntry> next = clients.stream()
                .map(client -> client.mapping(
                        entry -> entry.group().equals(group) ? told.apply(client.id(), entry) : Optional.of(entry)))
                .toList();
        return next.equals(clients)
                ? this
                : new UserEntry(next, changedAt, owed, owners, watchers, seats, bindings, notifier.changed(), unlogged);
    }

    UserEntry owing(GroupId group, Instant now) {
        Instant at = now.isAfter(changedAt) ? now : changedAt.plusMillis(1);
        return new UserEntry(
                clients,
                at,
                Stream.concat(owed.stream(), Stream.of(new Owed(group, at))).toList(),
                owners,
                watchers,
                seats,
                bindings,
                notifier,
                unlogged);
    }

    UserEntry settled(List<Owed> done) {
        return new UserEntry(
                clients,
                changedAt,
                owed.stream().filter(debt -> !done.contains(debt)).toList(),
                owners,
                watchers,
                seats,
                bindings,
                notifier,
                unlogged);
    }

    UserEntry withUnlogged(List<HistoryEntry> next) {
        return new UserEntry(clients, changedAt, owed, owners, watchers, seats, bindings, notifier, next);
    }

    /** What is left when the operator removes the user. */
    UserEntry dismissed(Instant now) {
        UserEntry cleared = withBindings(List.of(), now).unasked(List.of(), now);
        return cleared.with(cleared.notifier.rejecting(any -> true));
    }

    @Override
    public UserEntry with(Notifier next) {
        return new UserEntry(clients, changedAt, owed, owners, watchers, seats, bindings, next, unlogged);
    }

    /** 9.2.2.2.5. Some clients read only the first tuple, so the subscriber's own comes first, or else the latest. */
    Body presence(Notice notice) {
        Interest interest = notice.interest();
        Comparator<ClientEntry> likeliestLast = Comparator.<ClientEntry, Boolean>comparing(
                        client -> client.id().equals(interest.ownClient()))
                .thenComparingInt(client -> client.likeness(interest.origin()))
                .thenComparingInt(clients::indexOf);
        List<Presence.Tuple> tuples = clients.stream()
                .filter(client -> interest.includes(client.id()))
                .sorted(likeliestLast.reversed())
                .map(ClientEntry::toPidf)
                .toList();
        return notice.presence(tuples, Presence.GroupState.NONE);
    }

    @Override
    public Stream<Instant> timers() {
        return Stream.of(
                        clients.stream().flatMap(ClientEntry::timers),
                        owed.stream().map(debt -> debt.changedAt().plus(Records.FOLLOW_UP)),
                        owners.stream()
                                .flatMap(link ->
                                        link.timers(!entriesFor(link.group()).isEmpty())),
                        watchers.stream().flatMap(Watcher::timers),
                        lostSeats().stream().map(seat -> Instant.EPOCH),
                        bindings.stream().map(binding -> binding.expiry().at()),
                        HistoryEntry.timers(unlogged),
                        notifier.timers())
                .flatMap(timers -> timers);
    }

    @Override
    public boolean mustBeKept() {
        return !owed.isEmpty() || !watchers.isEmpty() || !seats.isEmpty();
    }

    private List<ClientId> clientsIn(GroupId group, Predicate<GroupEntry> which) {
        return clients.stream()
                .filter(client ->
                        client.groups().stream().anyMatch(entry -> entry.group().equals(group) && which.test(entry)))
                .map(ClientEntry::id)
                .toList();
    }

    private UserEntry unasked(List<ClientEntry> next, Instant now) {
        return next.equals(clients) ? this : withClients(next, now).with(notifier.changed());
    }

    /** Every change of a group's clients owes the controlling role an update (9.2.2.2.3 step 17). */
    private UserEntry withClients(List<ClientEntry> next, Instant now) {
        Map<GroupId, Set<ClientId>> before = clientsByGroup(clients);
        Map<GroupId, Set<ClientId>> after = clientsByGroup(next);
        List<GroupId> changed = Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(group -> !Objects.equals(before.get(group), after.get(group)))
                .toList();
        Instant at = now.isAfter(changedAt) ? now : changedAt.plusMillis(1);
        List<Owed> debts = Stream.concat(
                        owed.stream().filter(debt -> !changed.contains(debt.group())),
                        changed.stream().map(group -> new Owed(group, at)))
                .toList();
        return new UserEntry(List.copyOf(next), at, debts, owners, watchers, seats, bindings, notifier, unlogged);
    }

    private static Map<GroupId, Set<ClientId>> clientsByGroup(List<ClientEntry> clients) {
        var byGroup = new LinkedHashMap<GroupId, Set<ClientId>>();
        for (ClientEntry client : clients) {
            client.activeGroups()
                    .forEach(group -> byGroup.computeIfAbsent(group, unused -> new LinkedHashSet<>())
                            .add(client.id()));
        }
        return byGroup;
    }
}
