package dev.muster.procedures.directory;

import dev.muster.procedures.identity.GroupId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A group of ours, without its members: each of those is an item of its own.
 *
 * @param constituents the groups that a temporary group is made of
 * @param maxTalkTime in seconds
 */
public record GroupDocument(
        GroupId id, Type type, @Nullable GroupId regroupedInto, List<GroupId> constituents, int maxTalkTime)
        implements DirectoryEntry {
    /** Timer T2 of TS 24.380. */
    public static final int DEFAULT_TALK_TIME = 30;

    public GroupDocument(GroupId id, Type type, @Nullable GroupId regroupedInto, List<GroupId> constituents) {
        this(id, type, regroupedInto, constituents, DEFAULT_TALK_TIME);
    }

    public enum Type {
        CHAT,
        PREARRANGED
    }
}
