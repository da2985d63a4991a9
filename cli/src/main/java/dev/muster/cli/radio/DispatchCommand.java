package dev.muster.cli.radio;

import dev.muster.cli.CommandFailure;
import dev.muster.cli.Exit;
import dev.muster.cli.client.Change;
import dev.muster.cli.client.Dispatcher;
import dev.muster.cli.client.UserAgent;
import dev.muster.events.Response;
import dev.muster.events.Uri;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code muster dispatch}. */
@Command(
        name = "dispatch",
        description = "Act as a dispatcher, against any MCPTT server.",
        subcommands = {WatchCommand.class, DispatchCommand.Recommend.class, DispatchCommand.Order.class},
        footer = {
            "",
            "Examples:",
            "  export MUSTER_CONFIG=examples/county.yaml",
            "  muster dispatch watch -u dispatch ann bea ray",
            "  muster dispatch order -u dispatch ann --affiliate incident"
        })
public final class DispatchCommand {
    private DispatchCommand() {}

    abstract static class Changing extends ClientCommand {
        @Parameters(paramLabel = "TARGET", arity = "1..*", description = "An MCPTT ID, or its name in your own domain.")
        List<String> targets = new ArrayList<>();

        @Option(
                names = {"-a", "--affiliate"},
                paramLabel = "GROUP",
                split = ",",
                description = "Groups to join.")
        List<String> affiliate = new ArrayList<>();

        @Option(
                names = {"-l", "--leave"},
                paramLabel = "GROUP",
                split = ",",
                description = "Groups to leave.")
        List<String> leave = new ArrayList<>();

        @Option(names = "--released", description = "Use the form of the released specification, and not the draft's.")
        boolean released;

        Change change(UserAgent agent) {
            var change = new Change(ids(affiliate, agent), ids(leave, agent));
            if (change.isEmpty() || !Collections.disjoint(change.affiliate(), change.leave())) {
                throw new CommandFailure(Exit.USAGE, "give --affiliate or --leave, and no group to both");
            }
            return change;
        }

        /** One target's refusal does not stop the rest. */
        Exit forEachTarget(UserAgent agent, Output output, Function<Uri, Exit> request) {
            Set<Exit> exits = new HashSet<>();
            for (Uri target : ids(targets, agent)) {
                try {
                    exits.add(request.apply(target));
                } catch (CommandFailure failure) {
                    output.warning(target + ": " + failure.getMessage());
                    exits.add(failure.exit());
                }
            }
            return exits.size() == 1 ? exits.iterator().next() : Exit.PARTLY_DONE;
        }
    }

    @Command(
            name = "recommend",
            description = "Ask users to change their groups (negotiated mode). Each decides.",
            footer = {
                "",
                "Example:",
                "  muster dispatch recommend -c examples/county.yaml -u dispatch ann bea -a incident"
            })
    static final class Recommend extends Changing {
        @Override
        Exit run(UserAgent agent, Output output) {
            Change change = change(agent);
            var dispatcher = new Dispatcher(agent);
            return released
                    ? forEachTarget(
                            agent,
                            output,
                            target -> output.answer(List.of(target), dispatcher.recommendReleased(target, change)))
                    : output.answer(ids(targets, agent), dispatcher.recommend(ids(targets, agent), change));
        }
    }

    @Command(
            name = "order",
            description = "Change users' groups without asking them (mandatory mode).",
            footer = {
                "",
                "Example:",
                "  muster dispatch order -c examples/county.yaml -u dispatch ann -a incident -l fire"
            })
    static final class Order extends Changing {
        @Option(
                names = "--client",
                paramLabel = "CLIENT",
                description = "Only this client: its public user identity, or with --released its client ID.")
        @Nullable
        String client;

        @Override
        Exit run(UserAgent agent, Output output) {
            Change change = change(agent);
            return forEachTarget(
                    agent,
                    output,
                    target -> output.answer(List.of(target), order(new Dispatcher(agent), target, change)));
        }

        private Response order(Dispatcher dispatcher, Uri target, Change change) {
            if (!released) {
                return dispatcher.order(target, Optional.ofNullable(client), change);
            }
            List<Uri> unmet = dispatcher.orderReleased(target, Optional.ofNullable(client), change);
            return unmet.isEmpty()
                    ? Response.of(200)
                    : Response.of(200).withWarning("client", "the server has not granted " + unmet);
        }
    }
}
