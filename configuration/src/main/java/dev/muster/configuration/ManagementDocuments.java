package dev.muster.configuration;

import dev.muster.events.Text;
import dev.muster.events.Uri;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** Imports group documents (TS 24.481) and user profiles (TS 24.484). */
final class ManagementDocuments {
    private static final List<Map.Entry<String, String>> PERMISSIONS = List.of(
            Map.entry("allow-request-affiliated-groups", "may-watch"),
            Map.entry("allow-recommend-to-affiliate-other-users", "may-recommend"),
            Map.entry("allow-request-to-affiliate-other-users", "may-affiliate"));
    private static final List<Map.Entry<String, String>> FLAGS = List.of(
            Map.entry("allow-emergency-group-call", "emergency"),
            Map.entry("allow-cancel-group-emergency", "cancel-emergency"));
    private static final List<Map.Entry<String, String>> LIMITS = List.of(
            Map.entry("MaxAffiliationsN2", "max-affiliations"), Map.entry("MaxSimultaneousCallsN6", "max-sessions"));

    private final EditedFile draft;
    private final Findings findings;
    private final Map<Uri, XmlElement> groups = new LinkedHashMap<>();
    private final Map<Uri, XmlElement> profiles = new LinkedHashMap<>();

    ManagementDocuments(EditedFile draft, Findings findings) {
        this.draft = draft;
        this.findings = findings;
    }

    void read(XmlElement root) {
        root.find("list-service").forEach(group -> claim(groups, group.attribute("uri"), group, "no uri attribute"));
        root.find("mcptt-user-profile")
                .forEach(profile -> claim(
                        profiles,
                        profile.first("MCPTTUserID")
                                .flatMap(id -> id.first("uri-entry"))
                                .map(XmlElement::text)
                                .or(() -> profile.attribute("XUI-URI")),
                        profile,
                        "no <MCPTTUserID>"));
        if (root.first("list-service")
                .or(() -> root.first("mcptt-user-profile"))
                .isEmpty()) {
            findings.mistake(
                    root.place(),
                    "expected a group document with a <list-service>, or an <mcptt-user-profile>, found <" + root.name()
                            + ">");
        }
    }

    /** So that a roster may name these groups as people do. */
    void introduceGroups() {
        groups.forEach(
                (id, group) -> draft.introduce(id, group.child("display-name").map(XmlElement::text)));
    }

    /** A group's own document has the last word on its members. */
    void finish() {
        profiles.forEach(this::profile);
        var listed = new HashMap<Uri, Set<Uri>>();
        groups.forEach((id, group) -> {
            Set<Uri> members = group(id, group);
            // A document may be fetched without its members.
            if (group.child("list")
                    .or(() -> group.child("on-network-temporary"))
                    .isPresent()) {
                listed.put(id, members);
            }
        });
        draft.removeMembers(
                (group, user) -> !listed.getOrDefault(group, Set.of(user)).contains(user));
        var disabled = new HashSet<Uri>();
        profiles.forEach((id, profile) -> profile.child("Status")
                .filter(status -> !flag(status))
                .ifPresent(status -> {
                    findings.warning(status.place(), id + " is disabled, and so is left out");
                    disabled.add(id);
                }));
        draft.removeUsers(disabled::contains);
    }

    private void claim(Map<Uri, XmlElement> documents, Optional<String> id, XmlElement document, String lack) {
        XmlElement earlier =
                id.map(name -> documents.putIfAbsent(draft.id(name), document)).orElse(null);
        if (id.isEmpty()) {
            findings.mistake(document.place(), "<" + document.name() + "> has " + lack);
        } else if (earlier != null) {
            findings.mistake(
                    document.place(),
                    id.get() + " is also described at " + earlier.place().file() + ":"
                            + earlier.place().line());
        }
    }

    private Set<Uri> group(Uri id, XmlElement group) {
        if (group.child("on-network-disabled").isPresent()) {
            findings.warning(group.place(), id + " is disabled, and so is left out");
            draft.removeGroup(id);
            return Set.of();
        }
        draft.addGroup(id, group.place());
        group.child("display-name")
                .filter(name -> !name.text().isEmpty())
                .ifPresent(name -> draft.setGroup(id, "name", name.text(), name.place()));
        draft.setGroup(
                id,
                "type",
                group.child("on-network-invite-members").filter(this::flag).isPresent() ? "prearranged" : "chat",
                group.place());
        draft.setGroup(
                id,
                "regrouped-into",
                group.child("on-network-regrouped")
                        .flatMap(regrouped -> required(regrouped, "temporary-MCPTT-group-ID"))
                        .orElse(null),
                group.place());
        List<String> constituents = group.child("on-network-temporary").stream()
                .flatMap(temporary -> temporary.find("constituent-MCPTT-group-ID"))
                .map(XmlElement::text)
                .toList();
        draft.setGroup(id, "constituents", constituents, group.place());
        var members = new HashSet<Uri>();
        group.child("list").filter(any -> constituents.isEmpty()).stream()
                .flatMap(list -> list.find("entry"))
                .forEach(entry -> required(entry, "uri").map(draft::id).ifPresent(user -> {
                    draft.mention(user, entry.place());
                    draft.addMember(id, user, entry.place());
                    members.add(user);
                    entry.child("display-name")
                            .filter(name -> !name.text().isEmpty())
                            .ifPresent(name -> draft.setUser(user, "name", name.text(), name.place()));
                }));
        return members;
    }

    private void profile(Uri id, XmlElement profile) {
        draft.mention(id, profile.place());
        profile.first("alias-entry")
                .filter(alias -> !alias.text().isEmpty())
                .ifPresent(alias -> draft.setUser(id, "name", alias.text(), alias.place()));
        each(LIMITS, profile, (key, limit) -> draft.setUser(id, key, limit.text(), limit.place()));
        each(FLAGS, profile, (key, action) -> draft.setUser(id, key, String.valueOf(flag(action)), action.place()));
        each(
                PERMISSIONS,
                profile,
                (key, action) -> draft.setUser(id, key, flag(action) ? List.of("*") : List.of(), action.place()));
        profile.first("ImplicitAffiliations")
                .ifPresent(list -> draft.setUser(
                        id,
                        "implicit-affiliations",
                        list.find("uri-entry").map(XmlElement::text).toList(),
                        list.place()));
        profile.find("OnNetwork")
                .flatMap(network -> network.find("MCPTTGroupInfo"))
                .flatMap(list -> list.find("uri-entry"))
                .forEach(entry -> {
                    Uri group = draft.id(entry.text());
                    if (!draft.isPartners(group) && !groups.containsKey(group)) {
                        draft.addGroup(group, entry.place());
                        draft.addMember(group, id, entry.place());
                    }
                });
    }

    private static void each(
            List<Map.Entry<String, String>> keys, XmlElement profile, BiConsumer<String, XmlElement> set) {
        keys.forEach(pair -> profile.first(pair.getKey()).ifPresent(element -> set.accept(pair.getValue(), element)));
    }

    private Optional<String> required(XmlElement element, String attribute) {
        if (element.attribute(attribute).isEmpty()) {
            findings.mistake(element.place(), "<" + element.name() + "> has no " + attribute + " attribute");
        }
        return element.attribute(attribute);
    }

    private boolean flag(XmlElement element) {
        if (!element.text().matches("(?i)true|false|[01]")) {
            findings.mistake(
                    element.place(),
                    "expected true or false in <" + element.name() + ">, found \"" + Text.printable(element.text(), 80)
                            + "\"");
        }
        return element.text().matches("(?i)true|1");
    }
}
