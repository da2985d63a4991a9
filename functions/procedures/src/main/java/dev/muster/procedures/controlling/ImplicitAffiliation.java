package dev.muster.procedures.controlling;

import dev.muster.bodies.McpttInfo;
import dev.muster.events.Caller;
import dev.muster.events.Delivery;
import dev.muster.events.RequestId;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Requests;
import dev.muster.store.Key;
import java.util.List;
import java.util.stream.Stream;

/** 109.2.2.3.6 and .7, for procedures that affiliate a partner's user as a side effect of another request. */
public final class ImplicitAffiliation {
    private final Directory directory;
    private final MemberEntries members;

    public ImplicitAffiliation(Directory directory, MemberEntries members) {
        this.directory = directory;
        this.members = members;
    }

    /** Whether the calling user may be implicitly affiliated to the group (109.2.2.3.6). */
    public boolean isEligible(McpttInfo info) {
        var group = new GroupId(Requests.requestUri(info));
        return Eligibility.of(Requests.callingUser(info), group, directory) == Eligibility.ELIGIBLE;
    }

    /**
     * Affiliates the calling client (109.2.2.3.7).
     *
     * @param cause the request whose response must leave before the NOTIFY requests that are returned
     */
    public List<Delivery> affiliate(McpttInfo info, RequestId cause, Caller caller) {
        Key key =
                MemberEntries.key(new GroupId(Requests.requestUri(info)), Requests.callingUser(info)); // Steps 1 to 4c
        var client = new ClientId(Requests.required(info.clientId(), "mcptt-info has no <mcptt-client-id>"));
        return members.change(key, caller, (entry, now) -> {
            List<ClientId> clients = Stream.concat(entry.clients().stream(), Stream.of(client))
                    .distinct()
                    .toList();
            // Step 4d. Our policy: it lasts as long as an explicit affiliation.
            return entry.with(new MemberEntry.Affiliation(clients, Interval.MAX.from(now)), entry.publication(), now)
                    .with(entry.notifier().published(cause, null, null)); // Step 5
        });
    }
}
