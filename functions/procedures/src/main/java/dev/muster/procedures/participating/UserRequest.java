package dev.muster.procedures.participating;

import dev.muster.bodies.McpttInfo;
import dev.muster.bodies.Parts;
import dev.muster.events.Incoming;
import dev.muster.events.Psi;
import dev.muster.events.Request;
import dev.muster.events.Uri;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.directory.Permission;
import dev.muster.procedures.directory.UserProfile;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Publication;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Requests;
import dev.muster.store.Key;
import java.util.Optional;
import java.util.function.Function;

/**
 * A request about one of our users. 9.2.2.2.3 and .4 begin with the same steps.
 *
 * @param target the served user as the request spells it
 * @param client the mcptt-client-id, which few requests have
 */
record UserRequest(UserProfile served, Uri target, Originator originator, Optional<ClientId> client) {
    /** Steps 1 to 3. */
    static UserRequest identified(Psi psi, Incoming incoming, Parts parts, Directory directory) {
        Requests.requireMcpttService(incoming.request());
        if (psi == Psi.PARTICIPATING && isBareRefresh(incoming.request())) {
            Originator self = Originator.ofClient(incoming, directory);
            return new UserRequest(served(self.id().uri(), directory), self.id().uri(), self, Optional.empty());
        }
        McpttInfo info = Requests.mcpttInfo(parts);
        Originator originator = psi == Psi.PARTICIPATING
                ? Originator.ofClient(incoming, directory)
                : Originator.ofPartner(incoming, info, directory);
        Uri target = Requests.requestUri(info);
        return new UserRequest(
                served(target, directory),
                target,
                originator,
                Optional.ofNullable(info.clientId()).map(ClientId::new));
    }

    /** Step 4. */
    void requirePermission(Function<UserProfile, Permission> permission, String verb, Directory directory) {
        if (!directory.permits(originator.id(), permission, target)) {
            throw Refusal.forbidden(originator.id() + " may not " + verb + " the affiliations of " + target);
        }
    }

    boolean isOwn() {
        return originator.id().equals(served.id());
    }

    Key key() {
        return UserEntries.key(served.id());
    }

    /** RFC 3903 4.3 and 4.5: a refresh or a removal has a tag and no body. */
    private static boolean isBareRefresh(Request request) {
        return request.method().equals("PUBLISH")
                && request.body().length() == 0
                && Publication.condition(request).isPresent();
    }

    private static UserProfile served(Uri target, Directory directory) {
        if (directory.system().ownerOf(target).isPresent()) {
            throw Refusal.notImplemented("forwarding to partner systems");
        }
        return directory
                .user(new UserId(target))
                .orElseThrow(() -> directory.group(new GroupId(target)).isPresent()
                        ? Refusal.notImplemented("a group as <mcptt-request-uri> at this PSI")
                        : Refusal.notFound("there is no user " + target));
    }
}
