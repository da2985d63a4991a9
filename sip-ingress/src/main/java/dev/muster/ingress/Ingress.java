package dev.muster.ingress;

import dev.muster.events.Caller;
import dev.muster.events.Deadlines;
import dev.muster.events.Headers;
import dev.muster.events.Incoming;
import dev.muster.events.Request;
import dev.muster.events.Response;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Routes what arrives, and starts and stops the rest. */
public final class Ingress {
    private static final Logger LOG = LoggerFactory.getLogger(Ingress.class);

    /** How long a stopping ingress waits for answers to what it has sent. */
    private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(2);

    private static final Duration DRAIN_POLL = Duration.ofMillis(20);

    private final Caller self;
    private final RoutingTable routes;
    private final Trust trust;
    private final Loop loop;

    private final Courier courier;
    private final DuePoller poller;
    private final OpenRequests open = new OpenRequests();
    private final Exchanges exchanges;
    private final Documents documents;
    private final Repeats repeats;
    private boolean draining;

    public Ingress(
            Caller self, RoutingTable routes, Trust trust, Functions functions, Media media, Wire wire, Loop loop) {
        this.self = self;
        this.routes = routes;
        this.trust = trust;
        this.loop = loop;
        var calls = new Calls(functions, media, self, loop);
        courier = new Courier(routes.contacts(), wire, calls, open, loop);
        documents = new Documents(trust, calls, routes.warnAgent());
        repeats = new Repeats(wire, loop);
        poller = new DuePoller(calls, courier, loop);
        exchanges = new Exchanges(routes, calls, courier, open, loop);
    }

    public void start() {
        poller.start(self.alone());
    }

    /** Whether a request that arrived now could expect to be served. */
    public boolean isReady() {
        return !draining && poller.isAnswered();
    }

    public void receive(Arrival arrival, Responder responder) {
        Instant now = loop.instant().truncatedTo(ChronoUnit.MILLIS);
        var incoming = new Incoming(arrival.id(), now, trust.senderOf(arrival, self.id()), arrival.request());
        RoutingTable.Route route = draining
                ? new RoutingTable.Refused(Exchanges.UNAVAILABLE, "the server is stopping")
                : routes.route(incoming, arrival.invite(), exchanges.isCongested());
        if (route instanceof RoutingTable.ToFunction call) {
            start(incoming, call, responder);
        } else if (route instanceof RoutingTable.Refused refused) {
            refuse(incoming, refused.response(), refused.reason(), responder);
        } else if (route instanceof RoutingTable.Capabilities capabilities) {
            responder.respond(capabilities.response(), null);
        }
    }

    /** Answers an HTTP GET for what follows the XCAP root. */
    public void get(InetSocketAddress from, String selector, Headers headers, Consumer<Response> done) {
        documents.get(from, selector, headers, done);
    }

    /** Refuses new requests, finishes the open ones, and then runs {@code done}. It does so within a bounded time. */
    public void drain(Runnable done) {
        draining = true;
        poller.stop();
        whenTrue(
                () -> open.count() == 0 && poller.isIdle(),
                Deadlines.OUTCOME,
                () -> whenTrue(courier::isIdle, DRAIN_PATIENCE, () -> {
                    courier.stop();
                    whenTrue(courier::isIdle, DRAIN_PATIENCE, done);
                }));
    }

    private void start(Incoming incoming, RoutingTable.ToFunction call, Responder responder) {
        Request request = incoming.request();
        if (request.method().equals("ACK")) {
            repeats.stop(request);
        }
        if (open.isOpen(incoming.id())) {
            return;
        } // A copy of an ACK, which has no transaction to absorb it.
        if (exchanges.hasRoomFor(call)) {
            exchanges.start(
                    incoming,
                    call,
                    request.method().equals("INVITE") ? repeats.repeating(incoming, responder) : responder);
        } else {
            refuse(incoming, Exchanges.overloaded(request), "too many requests are waiting", responder);
        }
    }

    private void refuse(Incoming incoming, Response response, String reason, Responder responder) {
        LOG.info(incoming.logLine(response.status(), reason));
        responder.respond(response.withWarning(routes.warnAgent(), reason), null);
    }

    private void whenTrue(BooleanSupplier condition, Duration patience, Runnable next) {
        if (condition.getAsBoolean() || patience.isNegative()) {
            next.run();
        } else {
            loop.schedule(DRAIN_POLL, () -> whenTrue(condition, patience.minus(DRAIN_POLL), next));
        }
    }
}
