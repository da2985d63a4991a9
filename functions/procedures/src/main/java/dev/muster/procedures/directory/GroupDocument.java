package dev.muster.procedures.directory;

import dev.muster.procedures.identity.GroupId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A group of ours, without its members: each of those is an item of its own.
 *
 * @param constituents the groups that a temporary group is made of
 */
public record GroupDocument(GroupId id, Type type, @Nullable GroupId regroupedInto, List<GroupId> constituents)
        implements DirectoryEntry {

    public enum Type {
        CHAT,
        PREARRANGED
    }
}
