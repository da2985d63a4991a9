package dev.muster.procedures.controlling;

import dev.muster.bodies.McpttInfo;
import dev.muster.bodies.Parts;
import dev.muster.events.Incoming;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Requests;
import dev.muster.store.Key;

/** A partner's request about one of its users in one of our groups. 109.2.2.3.3 and .4 begin with the same steps. */
record GroupRequest(GroupId group, UserId user, Interval interval) {
    static GroupRequest admitted(Incoming incoming, Parts parts, Directory directory) {
        Requests.requireMcpttService(incoming.request());
        McpttInfo info = Requests.mcpttInfo(parts);
        var group = new GroupId(Requests.requestUri(info)); // Step 1
        UserId user = Requests.callingUser(info); // Step 2
        directory.requireSentByPartnerOf(user, incoming);
        Interval interval = Interval.maxOrZero(incoming.request()); // Step 3
        return switch (Eligibility.of(user, group, directory)) {
            case NO_SUCH_GROUP -> throw Refusal.forbidden("there is no group " + group); // Step 4
            case NOT_A_MEMBER -> throw Refusal.forbidden(user + " is not a member of " + group); // Step 5
            case ELIGIBLE -> new GroupRequest(group, user, interval);
        };
    }

    Key key() {
        return MemberEntries.key(group, user);
    }
}
