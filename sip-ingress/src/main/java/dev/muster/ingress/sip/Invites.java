package dev.muster.ingress.sip;

import dev.muster.events.Body;
import dev.muster.events.Deadlines;
import dev.muster.events.Headers;
import dev.muster.events.Party;
import dev.muster.events.Request;
import dev.muster.ingress.Loop;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What an INVITE of ours needs beyond other requests: its CANCEL, and the ACK of each copy of its final response (RFC
 * 3261 9.1, 13.2.2.4 and 17.1.1.3).
 */
final class Invites {
    /** It stays for as long again after its final response, whose copies may come for that long. */
    private static final Duration LIFETIME = Deadlines.TIMER_F.multipliedBy(2);

    private final Loop loop;
    private final Map<Name, Invite> invites = new HashMap<>();

    private record Name(String callId, long cseq) {}

    /** Sends a request with the INVITE's own Via. */
    interface Sibling {
        void send(Request request);
    }

    private static final class Invite {
        final Request request;
        final Sibling sibling;
        boolean proceeding;
        boolean cancelled;
        boolean answered;
        Runnable acknowledge = () -> {};

        Invite(Request request, Sibling sibling) {
            this.request = request;
            this.sibling = sibling;
        }

        void send(String method, Party to) {
            Headers routes = request.headers().only(List.of("Route"));
            sibling.send(new Request(
                    method, request.uri(), request.callId(), request.cseq(), request.from(), to, routes, Body.NONE));
        }
    }

    Invites(Loop loop) {
        this.loop = loop;
    }

    void sent(Request request, Sibling sibling) {
        var name = new Name(request.callId(), request.cseq());
        invites.put(name, new Invite(request, sibling));
        loop.schedule(LIFETIME, () -> invites.remove(name));
    }

    /** A CANCEL must wait for a provisional response, or it could overtake its INVITE. */
    void cancel(String callId, long cseq) {
        Invite invite = invites.get(new Name(callId, cseq));
        if (invite != null && !invite.cancelled && !invite.answered) {
            invite.cancelled = true;
            if (invite.proceeding) {
                invite.send("CANCEL", invite.request.to());
            }
        }
    }

    /** The ACK of a 2xx comes from a function, once the dialog is stored. */
    void acknowledged(Request ack, Runnable sendAgain) {
        Optional.ofNullable(invites.get(new Name(ack.callId(), ack.cseq())))
                .ifPresent(invite -> invite.acknowledge = sendAgain);
    }

    void received(int status, Received response) {
        Invite invite = invites.get(new Name(response.callId(), response.cseq().getSeqNumber()));
        if (invite == null) {
            return;
        }
        if (status >= 300) {
            invite.send(
                    "ACK", new Party(invite.request.to().uri(), response.to().getTag()));
        } else if (status >= 200) {
            invite.acknowledge.run();
        } else if (invite.cancelled && !invite.proceeding && !invite.answered) {
            invite.send("CANCEL", invite.request.to());
        }
        invite.proceeding = true;
        invite.answered |= status >= 200;
    }
}
