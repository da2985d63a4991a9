package dev.muster.cli.operator;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.muster.cli.CommandFailure;
import dev.muster.cli.Exit;
import dev.muster.cli.Provisioning;
import dev.muster.events.Json;
import dev.muster.events.Text;
import dev.muster.events.Uri;
import dev.muster.procedures.admin.Payload;
import dev.muster.procedures.controlling.GroupWatches;
import dev.muster.procedures.history.HistoryEntry;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.participating.UserStatus;
import dev.muster.procedures.subscription.SubscriptionStatus;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code muster status}. */
@Command(
        name = "status",
        description =
                "Show a user's clients, groups, subscriptions and last deliveries, or who is and is not in a group. With no argument, list the groups.",
        footer = {"", "Examples:", "  muster status ann", "  muster status sip:fire@county.example --json"})
public final class StatusCommand extends OperatorCommand {
    private static final int RECENT_ENTRIES = 5;

    @Parameters(
            arity = "0..1",
            paramLabel = "USER|GROUP",
            description = "An ID, a public identity, or the part before the @.")
    @Nullable
    String subject;

    @Option(names = "--json", description = "Print one JSON object on each line.")
    boolean json;

    @Mixin
    SiteOptions where = new SiteOptions();

    record Member(UserId user, String state, List<ClientId> clients) {}

    record Summary(
            GroupId id,
            @Nullable String name,
            long affiliated,
            int inCall,
            @Nullable UserId emergencyBy,
            @Nullable GroupId regroupedInto) {}

    @Override
    void run() {
        try (Site site = where.open()) {
            if (subject == null) {
                groups(site);
                return;
            }
            String name = subject;
            site.find("groups/" + Site.escaped(name), Payload.GroupDetail.class)
                    .ifPresentOrElse(
                            group -> group(group, site),
                            () -> user(
                                    site.find("users/" + Site.escaped(name), Payload.User.class)
                                            .orElseThrow(() -> new CommandFailure(
                                                    Exit.REFUSED,
                                                    "there is no user or group " + Text.printable(name, 300))),
                                    site));
        }
    }

    private void user(Payload.User user, Site site) {
        List<HistoryEntry> recent =
                HistoryCommand.latest(site, "user=" + Site.escaped(user.id()), RECENT_ENTRIES, any -> true);
        if (json) {
            out().println(Json.spellOut(new TreeMap<>(Map.of("user", user, "history", recent))));
            return;
        }
        if (user.partner() != null) {
            heading(
                    user.id(),
                    user.name(),
                    "served by " + user.partner() + "; the status of a group shows whether this user is in it");
        } else {
            heading(
                    user.id(),
                    user.name(),
                    "known as "
                            + user.publicIdentities().stream()
                                    .map(Uri::toString)
                                    .collect(joining(", ")) + "; at most " + user.maxAffiliations() + " groups");
            clients(user.status());
        }
        subscriptions(user.status().subscriptions(), "no subscription, so no radio hears of this user's changes");
        if (!user.lists().isEmpty()) {
            out().println("\nthe user's own subscriptions to lists of users:");
            subscriptions(user.lists(), "");
        }
        out().println();
        HistoryCommand.print(recent, any -> true, out());
    }

    private void clients(UserStatus status) {
        var table = new Table("CLIENT", "ADDRESS", "AUTHORISED", "GROUP", "STATE");
        for (UserStatus.Client client : status.clients()) {
            String authorised = client.authorised() ? "yes" : null;
            client.groups()
                    .forEach(group -> table.add(
                            client.id(),
                            client.address(),
                            authorised,
                            group.id(),
                            group.state() + (group.inCall() ? ", in the call" : "")));
            if (client.groups().isEmpty()) {
                table.add(client.id(), client.address(), authorised, null, "in no group");
            }
        }
        out().println();
        table.print(out(), "no client has signed on");
        status.contacts()
                .forEach(contact -> out().println("registered at " + Text.printable(contact.uri(), 500) + " until "
                        + Table.time(contact.expiresAt())));
        if (status.listedIn() > 0) {
            out().println("watched in " + Provisioning.counted(status.listedIn(), "subscribed list"));
        }
    }

    private void subscriptions(List<SubscriptionStatus> all, String ifNone) {
        var table = new Table("SUBSCRIBER", "AT", "LAST NOTIFY", "RESULT", "OWED");
        for (SubscriptionStatus each : all) {
            SubscriptionStatus.LastNotify last = each.lastNotify();
            String owed = each.owedSince() == null
                    ? "nothing"
                    : (each.ending() ? "its last NOTIFY" : "a NOTIFY") + " since " + Table.time(each.owedSince())
                            + (each.failures() == 0
                                    ? ""
                                    : ", after " + Provisioning.counted(each.failures(), "failure"));
            table.add(
                    each.subscriber(),
                    each.target(),
                    last == null ? "none yet" : last.at(),
                    last == null ? null : last.result(),
                    owed);
        }
        out().println();
        table.print(out(), ifNone);
    }

    private void group(Payload.GroupDetail detail, Site site) {
        Payload.Group group = detail.group();
        Payload.Call call = detail.call();
        var members = new TreeMap<String, Member>();
        Set<UserId> inCall = Set.copyOf(call.participants());
        BiConsumer<UserId, List<ClientId>> put = (user, clients) -> members.put(
                user.uri().canonical(),
                new Member(
                        user,
                        inCall.contains(user) ? "in the call" : clients.isEmpty() ? "not affiliated" : "affiliated",
                        clients));
        site.all("groups/" + Site.escaped(group.id()) + "/members", UserId.class)
                .forEach(user -> put.accept(user, List.of()));
        affiliated(group, site).forEach(each -> put.accept(each.user(), each.clients()));
        long affiliated = members.values().stream()
                .filter(member -> !member.clients().isEmpty())
                .count();
        if (json) {
            out().println(Json.spellOut(new TreeMap<>(Map.of(
                    "group",
                    summary(group, affiliated, call),
                    "members",
                    List.copyOf(members.values()),
                    "constituents",
                    group.constituents(),
                    "subscriptions",
                    detail.subscriptions()))));
            return;
        }
        heading(
                group.id(),
                group.name(),
                group.type() + "; " + affiliated + " of " + Provisioning.counted(members.size(), "member")
                        + " affiliated"
                        + (group.regroupedInto() == null ? "" : "; regrouped into " + group.regroupedInto())
                        + (group.constituents().isEmpty() ? "" : "; made of " + group.constituents())
                        + (call.emergencyBy() == null ? "" : "; EMERGENCY raised by " + call.emergencyBy()));
        var table = new Table("MEMBER", "STATE", "CLIENTS");
        members.values()
                .forEach(member -> table.add(
                        member.user(),
                        member.state(),
                        member.clients().stream().map(ClientId::value).collect(joining(", "))));
        out().println();
        table.print(out(), "no members");
        subscriptions(detail.subscriptions(), "nobody subscribes to its dynamic data");
    }

    private void groups(Site site) {
        Map<GroupId, Payload.Call> calls = site.find("changes", Payload.Changes.class).stream()
                .flatMap(changes -> changes.calls().stream())
                .collect(Collectors.toMap(Payload.Call::group, call -> call));
        List<Summary> all = site.all("groups", Payload.Group.class)
                .map(group -> summary(
                        group,
                        affiliated(group, site).count(),
                        calls.getOrDefault(
                                requireNonNullElse(group.regroupedInto(), group.id()),
                                new Payload.Call(group.id(), List.of(), null))))
                .sorted(Comparator.comparing(group -> group.id().toString()))
                .toList();
        if (json) {
            all.forEach(group -> out().println(Json.spellOut(group)));
            return;
        }
        var table = new Table("GROUP", "NAME", "AFFILIATED", "IN THE CALL", "EMERGENCY BY", "REGROUPED INTO");
        all.forEach(group -> table.add(
                group.id(),
                group.name(),
                group.affiliated(),
                group.inCall() == 0 ? null : group.inCall(),
                group.emergencyBy(),
                group.regroupedInto()));
        table.print(out(), "there are no groups");
    }

    private static Summary summary(Payload.Group group, long affiliated, Payload.Call call) {
        return new Summary(
                group.id(),
                group.name(),
                affiliated,
                call.participants().size(),
                call.emergencyBy(),
                group.regroupedInto());
    }

    private static Stream<GroupWatches.Affiliated> affiliated(Payload.Group group, Site site) {
        return group.affiliated().next() == null
                ? group.affiliated().items().stream()
                : site.all("groups/" + Site.escaped(group.id()) + "/affiliated", GroupWatches.Affiliated.class);
    }

    private void heading(Object id, @Nullable String name, String facts) {
        out().println(Text.printable(id + (name == null ? "" : "  " + name), 1_000));
        out().println(Text.printable(facts, 4_000));
    }
}
