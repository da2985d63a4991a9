package dev.muster.cli.operator;

import static java.util.stream.Collectors.joining;

import dev.muster.cli.CommandFailure;
import dev.muster.cli.Exit;
import dev.muster.events.Json;
import dev.muster.procedures.admin.Payload;
import dev.muster.procedures.directory.Regrouping;
import dev.muster.procedures.identity.GroupId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code muster regroup}. */
@Command(
        name = "regroup",
        description =
                "Join groups into a temporary one, or dissolve it. With no arguments, list those that were made this way.",
        footer = {
            "",
            "Examples:",
            "  muster regroup flood fire ambulance --name 'River flood'",
            "  muster regroup flood --dissolve"
        })
public final class RegroupCommand extends OperatorCommand {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "TEMPORARY",
            description = "The temporary group: a new one of ours, or a partner's.")
    @Nullable
    String temporary;

    @Parameters(index = "1..*", paramLabel = "GROUP", description = "Its constituents.")
    List<String> constituents = new ArrayList<>();

    @Option(names = "--name", paramLabel = "TEXT", description = "What the board calls it.")
    @Nullable
    String name;

    @Option(names = "--dissolve", description = "End it, with its call and its affiliations.")
    boolean dissolve;

    @Option(names = "--json", description = "List them as one JSON object on each line.")
    boolean json;

    @Mixin
    SiteOptions where = new SiteOptions();

    @Override
    void run() {
        if (temporary == null ? dissolve : dissolve != constituents.isEmpty()) {
            throw new CommandFailure(
                    Exit.USAGE, "give a temporary group with its constituents, or with --dissolve alone");
        }
        try (Site site = where.open()) {
            if (temporary != null) {
                site.change(
                        dissolve ? "DELETE" : "PUT",
                        "regroupings/" + Site.escaped(temporary),
                        dissolve ? null : new Payload.Regroup(constituents, name));
            }
            var table = new Table("TEMPORARY GROUP", "NAME", "CONSTITUENTS");
            site.all("regroupings", Regrouping.class).forEach(each -> {
                if (json) {
                    out().println(Json.spellOut(each));
                }
                table.add(
                        each.temporary(),
                        each.name(),
                        each.constituents().stream().map(GroupId::toString).collect(joining(", ")));
            });
            if (!json) {
                table.print(out(), "no group is regrouped by command");
            }
        }
    }
}
