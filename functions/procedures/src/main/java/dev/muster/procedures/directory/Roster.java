package dev.muster.procedures.directory;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.store.Key;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The whole directory, as an operator writes it down.
 *
 * @param passwords by public identity
 */
public record Roster(SystemProfile system, List<UserProfile> users, List<Group> groups, Map<Uri, Password> passwords) {
    public Roster(SystemProfile system, List<UserProfile> users, List<Group> groups) {
        this(system, users, groups, Map.of());
    }

    public record Group(GroupDocument document, List<UserId> members) {}

    /** The items that stand for it. A temporary group's members are those of its constituents that are ours. */
    Map<Key, DirectoryEntry> entries() {
        var entries = new LinkedHashMap<Key, DirectoryEntry>();
        for (UserProfile user : users) {
            entries.put(DirectoryKeys.of(user.id()), user);
            user.publicIdentities()
                    .forEach(uri -> entries.put(
                            DirectoryKeys.ofIdentity(uri), new PublicIdentity(uri, user.id(), passwords.get(uri))));
        }
        Map<GroupId, List<UserId>> members = groups.stream()
                .collect(Collectors.toMap(group -> group.document().id(), Group::members));
        for (Group group : groups) {
            GroupId id = group.document().id();
            entries.put(DirectoryKeys.of(id), group.document());
            Stream.concat(Stream.of(id), group.document().constituents().stream())
                    .flatMap(part -> members.getOrDefault(part, List.of()).stream())
                    .forEach(user -> entries.put(DirectoryKeys.of(id, user), new Membership(id, user, List.of())));
        }
        entries.put(DirectoryKeys.system(), system);
        return entries;
    }
}
