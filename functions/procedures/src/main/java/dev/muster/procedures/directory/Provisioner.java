package dev.muster.procedures.directory;

import dev.muster.events.Json;
import dev.muster.procedures.permission.Reliances;
import dev.muster.procedures.storage.Parallel;
import dev.muster.procedures.storage.Records;
import dev.muster.store.Key;
import dev.muster.store.Store;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;

/** Makes the stored directory equal to a roster. It writes only what differs, so it is safe to repeat or resume. */
public final class Provisioner {

    private final Records records;
    private final Parallel parallel;
    private final InstantSource clock;
    private final Reliances reliances;

    public Provisioner(Store store, InstantSource clock, Executor executor) {
        this.records = new Records(store, clock);
        this.parallel = new Parallel(executor);
        this.clock = clock;
        this.reliances = new Reliances(records, clock, parallel);
    }

    /** Returns the number of items that it wrote or removed. */
    public int load(Roster roster) {
        Map<Key, DirectoryEntry> wanted = roster.entries();
        var unwanted = new ArrayList<Key>();
        DirectoryKeys.partitions()
                .flatMap(partition -> records.list(partition, "", DirectoryEntry.class))
                .forEach(stored -> {
                    DirectoryEntry entry = wanted.get(stored.getKey());
                    if (entry == null) {
                        if (!(stored.getValue() instanceof Membership membership) || membership.holds()) {
                            unwanted.add(stored.getKey());
                        }
                    } else if (Json.write(entry).equals(Json.write(stored.getValue()))) {
                        // Compared as text, because equal URIs may differ in a parameter such as the transport.
                        wanted.remove(stored.getKey());
                    }
                });
        updateAll(List.copyOf(wanted.keySet()), (key, stored) -> Optional.ofNullable(wanted.get(key)));
        updateAll(unwanted, (key, stored) -> stored.flatMap(this::removed));
        return wanted.size() + unwanted.size();
    }

    /** A membership leaves through a revocation, which is due at once and ends the affiliations that relied on it. */
    private Optional<DirectoryEntry> removed(DirectoryEntry entry) {
        return entry instanceof Membership membership
                ? Optional.of(membership.revoked(clock.instant()))
                : Optional.empty();
    }

    private void updateAll(List<Key> keys, BiFunction<Key, Optional<DirectoryEntry>, Optional<DirectoryEntry>> change) {
        parallel.forEach(
                keys,
                key -> records.update(key, DirectoryEntry.class, stored -> {
                    Optional<DirectoryEntry> next = change.apply(key, stored);
                    if (stored.orElse(null) instanceof UserProfile profile && profile.allowsMoreThan(next)) {
                        reliances.withdraw(profile.id());
                    }
                    return next;
                }));
    }
}
