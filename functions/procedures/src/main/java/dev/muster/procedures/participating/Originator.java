package dev.muster.procedures.participating;

import dev.muster.bodies.McpttInfo;
import dev.muster.bodies.Parts;
import dev.muster.events.Incoming;
import dev.muster.events.Psi;
import dev.muster.events.Uri;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Origin;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Requests;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who is asking (9.2.2.2.3 and .4, steps 2 and 3).
 *
 * @param origin known only for a client of ours
 */
public record Originator(UserId id, @Nullable Origin origin) {
    public static Originator of(Psi psi, Incoming incoming, Parts parts, Directory directory) {
        Requests.requireMcpttService(incoming.request());
        return psi == Psi.PARTICIPATING
                ? ofClient(incoming, directory)
                : ofPartner(incoming, Requests.mcpttInfo(parts), directory);
    }

    /** Whether a request about this ID goes on to a partner. Only our own clients' do: we are no transit between two others. */
    public boolean isSentOnFor(Uri target, Directory directory) {
        return origin != null && directory.system().ownerOf(target).isPresent();
    }

    /** At the terminating PSI a partner names its user. */
    static Originator ofPartner(Incoming incoming, McpttInfo info, Directory directory) {
        UserId user = Requests.callingUser(info);
        directory.requireSentByPartnerOf(user, incoming);
        return new Originator(user, null);
    }

    /** At the participating PSI the core asserts a public identity, and may add a second one such as a number. */
    static Originator ofClient(Incoming incoming, Directory directory) {
        if (!incoming.sender().trustedPeer()) {
            throw Refusal.forbidden("a partner must send to the terminating or the controlling PSI");
        }
        List<Uri> asserted = Requests.assertedIdentities(incoming.request());
        if (asserted.isEmpty() || asserted.size() > 2) {
            throw Refusal.forbidden("the request needs a P-Asserted-Identity with one or two identities");
        }
        String address = incoming.sender().originator();
        return asserted.stream()
                .flatMap(identity ->
                        directory
                                .userWith(identity)
                                .map(user -> new Originator(user, new Origin(identity, address)))
                                .stream())
                .reduce((first, second) -> {
                    if (!first.id().equals(second.id())) {
                        throw Refusal.badRequest("P-Asserted-Identity names two different users");
                    }
                    return first;
                })
                .orElseThrow(() -> Refusal.notFound("141 user unknown to the participating function"));
    }
}
