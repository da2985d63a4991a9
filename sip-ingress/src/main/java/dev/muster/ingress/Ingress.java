package dev.muster.ingress;

import dev.muster.events.Caller;
import dev.muster.events.Deadlines;
import dev.muster.events.Incoming;
import dev.muster.events.Outcome;
import dev.muster.events.Response;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes each request to its function, and sees that it gets exactly one final response, in time. */
public final class Ingress {
    private static final Logger LOG = LoggerFactory.getLogger(Ingress.class);

    static final int MAX_OPEN_REQUESTS = 4_096;
    private static final Response UNAVAILABLE = Response.of(503).with("Retry-After", 2);

    /** How long a stopping ingress waits for answers to what it has sent. */
    private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(2);

    private static final Duration DRAIN_POLL = Duration.ofMillis(20);

    private final Caller self;
    private final RoutingTable routes;
    private final Trust trust;
    private final Loop loop;
    private final Calls calls;
    private final Courier courier;
    private final DuePoller poller;
    private final OpenRequests open = new OpenRequests();
    private final Lanes lanes = new Lanes();
    private boolean draining;

    public Ingress(Caller self, RoutingTable routes, Trust trust, Functions functions, Wire wire, Loop loop) {
        this.self = self;
        this.routes = routes;
        this.trust = trust;
        this.loop = loop;
        calls = new Calls(functions, self, loop);
        courier = new Courier(routes.contacts(), wire, calls, open, loop);
        poller = new DuePoller(calls, courier, loop);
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
        RoutingTable.Route route =
                draining ? new RoutingTable.Refused(UNAVAILABLE, "the server is stopping") : routes.route(incoming);
        if (route instanceof RoutingTable.ToFunction call) {
            admit(incoming, call, responder);
        } else if (route instanceof RoutingTable.Refused refused) {
            refuse(incoming, refused.response(), refused.reason(), responder);
        } else if (route instanceof RoutingTable.Capabilities capabilities) {
            responder.respond(capabilities.response(), null);
        }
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

    private void admit(Incoming incoming, RoutingTable.ToFunction call, Responder responder) {
        if (open.count() >= MAX_OPEN_REQUESTS || lanes.isFull(call.lane())) {
            refuse(incoming, UNAVAILABLE, "too many requests are waiting", responder);
        } else {
            lanes.enter(call.lane(), new Exchange(incoming, call, responder)::invoke);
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

    /** One admitted request. Its time runs from its arrival, since it may have to wait in its lane. */
    private final class Exchange {
        private final Incoming incoming;
        private final RoutingTable.ToFunction call;
        private final Responder responder;
        private final Loop.Timer deadline;
        private boolean answered;

        Exchange(Incoming incoming, RoutingTable.ToFunction call, Responder responder) {
            this.incoming = incoming;
            this.call = call;
            this.responder = responder;
            deadline = loop.schedule(Deadlines.OUTCOME, () -> fail("no outcome in time"));
            open.open(incoming.id());
        }

        void invoke() {
            if (answered) {
                lanes.leave(call.lane());
                return;
            }
            calls.invoke(call.function(), call.event(), this::succeed, reason -> {
                lanes.leave(call.lane());
                fail(reason);
            });
        }

        private void succeed(Outcome outcome) {
            lanes.leave(call.lane());
            if (outcome.response() == null) {
                fail(call.function().label() + " returned no response");
            } else {
                answer(
                        outcome.response(),
                        outcome.contact() == null ? null : routes.contacts().user(outcome.contact()));
            }
            courier.deliver(outcome.deliveries());
        }

        /** The cause goes to the log alone, because it may name what is behind the ingress. */
        private void fail(String cause) {
            if (!answered) {
                LOG.warn(incoming.logLine(UNAVAILABLE.status(), cause));
                answer(UNAVAILABLE.withWarning(routes.warnAgent(), "the request could not be served just now"), null);
            }
        }

        private void answer(Response response, @Nullable String contactUser) {
            if (!answered) {
                answered = true;
                deadline.cancel();
                responder.respond(response, contactUser);
                open.answered(incoming.id());
            }
        }
    }
}
