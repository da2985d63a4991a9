package dev.muster.procedures.directory;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.store.Key;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The directory is spread over a fixed set of partitions, so that it can be listed without a Scan. */
public final class DirectoryKeys {
    public static final String PARTITION_PREFIX = "directory:";
    private static final int PARTITIONS = 16;

    private DirectoryKeys() {}

    public static boolean owns(Key key) {
        return key.partition().startsWith(PARTITION_PREFIX);
    }

    static Stream<String> partitions() {
        return IntStream.range(0, PARTITIONS).mapToObj(number -> PARTITION_PREFIX + number);
    }

    static Key system() {
        return key("system");
    }

    static Key of(UserId user) {
        return key("user " + user.uri().canonical());
    }

    static Key of(GroupId group) {
        return key("group " + group.uri().canonical());
    }

    static Key of(GroupId group, UserId user) {
        return key("membership " + group.uri().canonical() + " " + user.uri().canonical());
    }

    static Key ofIdentity(Uri identity) {
        return key("identity " + identity.canonical());
    }

    private static Key key(String sort) {
        return new Key(PARTITION_PREFIX + Math.floorMod(sort.hashCode(), PARTITIONS), sort);
    }
}
