package dev.muster.store;

import org.jspecify.annotations.Nullable;

/** Names an item. Items of one partition can be listed together, in the order of their sort keys. */
public record Key(String partition, String sort) {
    // Written out, because a record's own are slow until they are compiled, and keys are compared more than anything
    // else.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Key key && sort.equals(key.sort) && partition.equals(key.partition);
    }

    @Override
    public int hashCode() {
        return 31 * partition.hashCode() + sort.hashCode();
    }
}
