package dev.muster.cli.radio;

import static java.util.stream.Collectors.joining;

import dev.muster.bodies.McpttInfo;
import dev.muster.bodies.Parts;
import dev.muster.bodies.Presence;
import dev.muster.cli.CommandFailure;
import dev.muster.events.Body;
import dev.muster.events.Headers;
import dev.muster.events.Party;
import dev.muster.events.Request;
import dev.muster.events.Response;
import dev.muster.events.Result;
import dev.muster.events.Uri;
import dev.muster.ingress.Arrival;
import dev.muster.ingress.Departure;
import dev.muster.ingress.Responder;
import dev.muster.ingress.sip.Listening;
import dev.muster.ingress.sip.SipEndpoint;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Requests;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** One client of one user, as an IMS core presents it: with its identity asserted. Its methods block. */
public final class Radio implements AutoCloseable {
    private static final SecureRandom RANDOM = new SecureRandom();

    private final Settings settings;
    private final Trace trace;
    private final SipEndpoint endpoint;
    private final Map<String, Status> statusByCallId = new ConcurrentHashMap<>();

    /**
     * Who the radio is, and whom it talks to.
     *
     * @param server a SIP URI with the server's address
     */
    public record Settings(Uri user, Uri publicIdentity, String clientId, Uri participatingPsi, String server) {}

    /** A subscription that was asked for, and what it has said. */
    public record Following(Response response, Status status) {
        /** Waits until the client is affiliated to exactly these groups. */
        public void await(Radio client, List<Uri> groups) throws InterruptedException {
            status.await(client.settings.clientId(), Set.copyOf(groups));
        }
    }

    public Radio(Settings settings, Trace trace) throws IOException {
        this.settings = settings;
        this.trace = trace;
        endpoint = SipEndpoint.bind(
                Listening.on(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0)), InstantSource.system());
        endpoint.listen(this::receive, InetAddress::isLoopbackAddress);
    }

    /** Subscribes to a user's affiliations (9.2.1.3). */
    public Following follow(Uri user) {
        Request subscribe = request(
                        "SUBSCRIBE",
                        Interval.MAX,
                        McpttInfo.of(user.toString(), null, null).toBody())
                .with("Accept", Presence.MEDIA_TYPE);
        var status = new Status();
        statusByCallId.put(subscribe.callId(), status);
        return new Following(send(subscribe, "follow " + shortName(user.toString())), status);
    }

    /** Asks for exactly these groups (9.2.1.2). Only a NOTIFY tells which were granted. */
    public Response publish(List<Uri> groups) {
        List<Presence.Affiliation> wanted = groups.stream()
                .map(group -> new Presence.Affiliation(group.toString(), null, null, null))
                .toList();
        String user = settings.user().toString();
        var presence = new Presence(user, List.of(new Presence.Tuple(settings.clientId(), wanted)), token());
        Body body = Parts.join(List.of(McpttInfo.of(user, null, null).toBody(), presence.toBody()));
        return send(
                request("PUBLISH", groups.isEmpty() ? Interval.ZERO : Interval.MAX, body), "wants " + names(wanted));
    }

    @Override
    public void close() {
        endpoint.close();
    }

    private Request request(String method, Interval expires, Body body) {
        String psi = settings.participatingPsi().toString();
        Headers headers = Headers.NONE
                .with("P-Asserted-Identity", "<" + settings.publicIdentity() + ">")
                .with("P-Asserted-Service", Requests.ICSI)
                .with("Event", "presence")
                .with("Expires", expires);
        return new Request(
                method,
                psi,
                token(),
                1,
                new Party(settings.publicIdentity().toString(), token()),
                new Party(psi, null),
                headers,
                body);
    }

    private Response send(Request request, String gist) {
        var answer = new CompletableFuture<Result>();
        trace.message(true, request.method(), gist);
        endpoint.loop()
                .execute(() -> endpoint.send(new Departure(request, "radio", settings.server(), null), result -> {
                    if (result instanceof Result.Answered answered) {
                        Response response = answered.response();
                        String warning = response.headers()
                                .first("Warning")
                                .map(text -> text.replaceAll("^[^\"]*\"|\"$", ""))
                                .orElse("");
                        trace.message(false, Integer.toString(response.status()), warning);
                    }
                    answer.complete(result);
                }));
        if (answer.join() instanceof Result.Answered answered) {
            return answered.response();
        }
        throw new CommandFailure(request.method() + " got no answer from " + settings.server());
    }

    private void receive(Arrival arrival, Responder responder) {
        Request request = arrival.request();
        Status status = statusByCallId.get(request.callId());
        if (status == null || !request.method().equals("NOTIFY")) {
            responder.respond(Response.of(481), null);
            return;
        }
        Optional<Presence> presence = Parts.of(request.body()).presence();
        trace.message(
                false, "NOTIFY " + request.cseq(), presence.map(Radio::gist).orElse(""));
        trace.message(true, "200", "");
        responder.respond(Response.of(200), null);
        presence.ifPresent(status::update);
    }

    private static String gist(Presence presence) {
        return presence.tuples().isEmpty()
                ? "no groups"
                : presence.tuples().stream()
                        .map(tuple -> shortName(tuple.id()) + ": " + names(tuple.affiliations()))
                        .collect(joining("; "));
    }

    private static String names(List<Presence.Affiliation> rows) {
        return rows.isEmpty()
                ? "no groups"
                : rows.stream()
                        .map(row -> shortName(String.valueOf(row.group()))
                                + (row.status() == null || row.status().equals("affiliated")
                                        ? ""
                                        : " (" + row.status() + ")"))
                        .collect(joining(", "));
    }

    private static String shortName(String uri) {
        return uri.replaceAll("^sips?:|@.*", "");
    }

    private static String token() {
        return HexFormat.of().toHexDigits(RANDOM.nextLong());
    }
}
