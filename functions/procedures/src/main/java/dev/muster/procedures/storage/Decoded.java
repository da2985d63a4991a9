package dev.muster.procedures.storage;

import dev.muster.events.Json;
import dev.muster.store.Item;
import dev.muster.store.Key;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** The records that were last read or written, by revision. The store is still asked each time; only the parsing is spared. */
final class Decoded {
    private static final int SLOTS = 4_096;
    private static final int MAX_CHARACTERS = 2_500;

    private record Slot(Key key, long revision, Object record) {}

    private final AtomicReferenceArray<Slot> slots = new AtomicReferenceArray<>(SLOTS);

    <R> R recordOf(Item item, Class<R> type) {
        Slot slot = slots.get(slotOf(item));
        if (slot != null
                && slot.revision() == item.revision()
                && slot.key().equals(item.key())
                && type.isInstance(slot.record())) {
            return type.cast(slot.record());
        }
        R record = Json.read(item.data(), type);
        keep(item, record);
        return record;
    }

    void keep(Item item, Object record) {
        if (item.data().length() <= MAX_CHARACTERS) {
            slots.set(slotOf(item), new Slot(item.key(), item.revision(), record));
        }
    }

    private static int slotOf(Item item) {
        return Math.floorMod(item.key().hashCode(), SLOTS);
    }
}
