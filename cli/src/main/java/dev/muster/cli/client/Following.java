package dev.muster.cli.client;

import dev.muster.bodies.ResourceLists;
import dev.muster.cli.CommandFailure;
import dev.muster.cli.Exit;
import dev.muster.events.Body;
import dev.muster.events.Headers;
import dev.muster.events.Incoming;
import dev.muster.events.Request;
import dev.muster.events.Response;
import dev.muster.events.Text;
import dev.muster.procedures.sip.Dialog;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.SubscriptionState;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A subscription of the client's. It is refreshed until it is closed, or the server ends it. */
public final class Following implements AutoCloseable {
    /** Only a refresh shows that the server is still there, and tells it where the client now is. */
    private static final Duration LONGEST_REFRESH = Duration.ofSeconds(100);

    private static final Duration FAREWELL = Duration.ofSeconds(1);

    private static final Duration RETRY_PAUSE = Duration.ofSeconds(10);
    private static final int MAX_FAILURES = 20;

    private final UserAgent agent;
    private final Headers headers;
    private final Body refreshBody;
    private final Interval interval;
    private final Consumer<Request> listener;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private Dialog dialog;
    private boolean closing;

    private Following(
            UserAgent agent, Headers headers, Body refreshBody, Interval interval, Consumer<Request> listener) {
        this.agent = agent;
        this.headers = headers;
        this.refreshBody = refreshBody;
        this.interval = interval;
        this.listener = listener;
        dialog = agent.newDialog();
        closing = interval.isZero();
    }

    /** Subscribes, or fails with the server's reason. The listener gets each NOTIFY, and must not block. */
    static Following open(UserAgent agent, Headers headers, Body body, Interval interval, Consumer<Request> listener) {
        // Draft 9.2.1.4 repeats the list in each refresh; nothing else is repeated.
        var following = new Following(
                agent, headers, body.type().equals(ResourceLists.MEDIA_TYPE) ? body : Body.NONE, interval, listener);
        agent.onRequestsIn(following.dialog, following::notified);
        following.subscribe(following.dialog, body, interval);
        return following;
    }

    /** Unsubscribes. If that fails, the server ends the subscription when its next NOTIFY goes unanswered. */
    @Override
    public void close() {
        try {
            if (startClosing()) {
                subscribe(nextRequest(), refreshBody, Interval.ZERO);
            }
            ended.completeOnTimeout(true, FAREWELL.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        } catch (CommandFailure gone) {
            ended.complete(true);
        }
        agent.forget(nextRequest());
    }

    private void subscribe(Dialog current, Body body, Interval asked) {
        Response ok = UserAgent.requireSuccess(agent.ask(
                current, current.request("SUBSCRIBE", body).with(headers).with("Expires", asked)));
        synchronized (this) {
            dialog = dialog.acceptedBy(ok).orElse(dialog);
        }
        if (!current.hasPeer()) {
            ok.warnings().forEach(agent::warn);
        }
        if (!asked.isZero()) {
            Duration half = Interval.of(ok.headers()).orElse(asked).toDuration().dividedBy(2);
            agent.loop()
                    .schedule(
                            Collections.min(List.of(LONGEST_REFRESH, Collections.max(List.of(half, FAREWELL)))),
                            () -> agent.aside(() -> refresh(0)));
        }
    }

    /** RFC 6665 4.1.2.2: an outage does not end the subscription, so it is tried again for a few minutes. */
    private void refresh(int failures) {
        try {
            if (!ended.isDone()) {
                subscribe(nextRequest(), refreshBody, interval);
            }
        } catch (CommandFailure e) {
            if (e.exit() != Exit.NO_ANSWER || failures == MAX_FAILURES) {
                throw e;
            }
            agent.loop().schedule(RETRY_PAUSE, () -> agent.aside(() -> refresh(failures + 1)));
        }
    }

    private synchronized Response notified(Incoming incoming) {
        Request notify = incoming.request();
        if (!notify.method().equals("NOTIFY") || !dialog.owns(notify)) {
            throw Refusal.noSuchSubscription();
        }
        dialog = dialog.notifiedBy(incoming);
        boolean terminated = SubscriptionState.of(notify).terminated();
        if (!terminated || interval.isZero()) {
            listener.accept(notify);
        }
        if (terminated && ended.complete(true) && !closing) {
            String state =
                    Text.printable(notify.headers().first("Subscription-State").orElse(""), 100);
            agent.failure().complete(new CommandFailure(Exit.REFUSED, "the server ended the subscription: " + state));
        }
        return Response.of(200);
    }

    private synchronized boolean startClosing() {
        boolean open = !closing && !ended.isDone();
        closing = true;
        return open;
    }

    private synchronized Dialog nextRequest() {
        dialog = dialog.withNextCseq();
        return dialog;
    }
}
