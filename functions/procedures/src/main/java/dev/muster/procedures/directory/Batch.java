package dev.muster.procedures.directory;

import java.util.List;

/** Changes of the directory that may be made in any order, and again. */
public record Batch(List<DirectoryEntry> add, List<DirectoryEntry> change, List<DirectoryEntry> remove) {
    public static final int MAX_SIZE = 1_000;

    public int size() {
        return add.size() + change.size() + remove.size();
    }
}
