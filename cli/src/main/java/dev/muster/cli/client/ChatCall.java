package dev.muster.cli.client;

import dev.muster.bodies.McpttInfo;
import dev.muster.bodies.Parts;
import dev.muster.cli.CommandFailure;
import dev.muster.cli.Exit;
import dev.muster.events.Body;
import dev.muster.events.Headers;
import dev.muster.events.Incoming;
import dev.muster.events.Request;
import dev.muster.events.Response;
import dev.muster.events.Uri;
import dev.muster.procedures.chat.MediaOffer;
import dev.muster.procedures.sip.Dialog;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Requests;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A client's session in a chat group's call: its SIP dialog, with its session timer. */
public final class ChatCall implements AutoCloseable {
    private static final int SESSION_SECONDS = 180;

    private final UserAgent agent;
    private final Uri group;
    private final CallMedia media;
    private final Body offer;
    private Dialog dialog;
    private boolean over;

    private ChatCall(UserAgent agent, Uri group, CallMedia media, int priority) {
        this.agent = agent;
        this.group = group;
        this.media = media;
        offer = media.offer(priority);
        dialog = agent.newDialog();
    }

    /** Joins, or fails with the server's reason. The media are the caller's to close. */
    public static ChatCall join(UserAgent agent, Uri group, CallMedia media, int priority, boolean emergency) {
        var call = new ChatCall(agent, group, media, priority);
        agent.onRequestsIn(call.dialog, call::receive);
        call.refreshAfter(call.invite(call.dialog, emergency ? true : null));
        return call;
    }

    public void cancelEmergency() {
        invite(nextRequest(), false);
    }

    /** Hangs up. The client stays affiliated. */
    @Override
    public void close() {
        if (end()) {
            Dialog current = nextRequest();
            agent.ask(current, current.request("BYE", Body.NONE));
        }
    }

    private Response invite(Dialog current, @Nullable Boolean emergency) {
        McpttInfo info = McpttInfo.of(group.toString(), null, agent.account().clientId())
                .with(new McpttInfo.Call("chat", emergency, null, null, null));
        Request invite = current.request("INVITE", Parts.join(List.of(offer, info.toBody())))
                .with(Requests.ACCEPT_CONTACT)
                .with(Headers.CONTACT_PARAMETERS, ";" + String.join(";", Requests.FEATURE_TAGS))
                .with("Supported", "timer")
                .with("Session-Expires", SESSION_SECONDS);
        Response ok = UserAgent.requireSuccess(agent.ask(current, invite));
        Dialog confirmed = accepted(ok);
        agent.tell(confirmed, confirmed.request("ACK", invite.cseq(), Body.NONE));
        try {
            media.connect(MediaOffer.of(Parts.of(ok.bodyOrNone()).sdp()));
        } catch (Refusal unusable) {
            close();
            throw new CommandFailure("the server's SDP answer will not do: " + unusable.reason());
        }
        return ok;
    }

    private void refreshAfter(Response ok) {
        long seconds = ok.headers().tokens("Session-Expires").stream()
                .findFirst()
                .flatMap(Interval::parse)
                .map(Interval::seconds)
                .orElse((long) SESSION_SECONDS);
        agent.loop()
                .schedule(
                        Duration.ofSeconds(Math.max(1, seconds / 2)),
                        () -> agent.aside(() -> {
                            if (!isOver()) {
                                refreshAfter(invite(nextRequest(), null));
                            }
                        }));
    }

    private synchronized Response receive(Incoming incoming) {
        Request request = incoming.request();
        if (!dialog.owns(request)) {
            throw Refusal.noSuchSession();
        }
        if (request.method().equals("BYE") && end()) {
            agent.failure().complete(new CommandFailure(Exit.REFUSED, "the server ended the call"));
        }
        return Response.of(200).withBody(request.method().equals("INVITE") ? offer : Body.NONE);
    }

    private synchronized Dialog accepted(Response ok) {
        dialog = dialog.acceptedBy(ok).orElseThrow(() -> new CommandFailure("the server's 2xx sets up no dialog"));
        return dialog;
    }

    private synchronized Dialog nextRequest() {
        dialog = dialog.withNextCseq();
        return dialog;
    }

    private synchronized boolean isOver() {
        return over;
    }

    /** Returns whether it was still going. */
    private synchronized boolean end() {
        boolean going = !over;
        over = true;
        return going;
    }
}
