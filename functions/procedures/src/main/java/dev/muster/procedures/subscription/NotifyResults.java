package dev.muster.procedures.subscription;

import dev.muster.events.Caller;
import dev.muster.events.Report;
import dev.muster.events.Response;
import dev.muster.events.Result;
import dev.muster.procedures.sip.Dialog;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;

/** What the result of a NOTIFY means for its subscription (RFC 6665 4.2.2). */
final class NotifyResults {
    /** With pauses that double up to the longest, this is about two minutes of trying. */
    static final int MAX_FAILURES = 9;

    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);
    private static final Set<Integer> ENDS_SUBSCRIPTION =
            Set.of(404, 405, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604);
    private static final int REQUEST_TIMEOUT = 408;

    private NotifyResults() {}

    /** Ignores a report that is not about the NOTIFY in flight: it is a repeat, or late. */
    static Notifier apply(Notifier notifier, Report report, Caller caller, Instant now) {
        return notifier.map(subscription -> {
            Progress.InFlight notify = subscription.progress().inFlight();
            boolean current =
                    subscription.dialog().id().equals(report.delivery().dialog())
                            && subscription.dialog().localCseq()
                                    == report.delivery().cseq();
            if (notify == null || !current) {
                return Optional.of(subscription);
            }
            Optional<Response> response = response(report.result());
            if (response.filter(Response::successful).isPresent()) {
                return notify.last() ? Optional.empty() : Optional.of(acknowledged(subscription, notify));
            }
            if (response.filter(refused -> ENDS_SUBSCRIPTION.contains(refused.status()))
                    .isPresent()) {
                return Optional.empty();
            }
            boolean silent = isSilence(report.result()) && !wasRefreshedSince(notify, subscription, notifier);
            return silent && caller.alone()
                    ? Optional.empty()
                    : retried(subscription, new Progress.Failure(notify.sender(), silent), response, now);
        });
    }

    static String describe(Result result) {
        return result instanceof Result.Unreachable unreachable
                ? unreachable.reason()
                : response(result).map(answer -> "answered " + answer.status()).orElse("no answer");
    }

    static Optional<Response> response(Result result) {
        return result instanceof Result.Answered answered ? Optional.of(answered.response()) : Optional.empty();
    }

    /** Once another ingress has got through, later changes need not wait for the holder of the flow. */
    private static Subscription acknowledged(Subscription subscription, Progress.InFlight notify) {
        Dialog dialog = subscription.dialog();
        boolean bypassed = dialog.flow() != null && !dialog.flow().holder().equals(notify.sender());
        return subscription.with(bypassed ? dialog.withoutFlow() : dialog).with(Progress.upTo(notify.upTo()));
    }

    /** A proxy reports its own timer F as 408. */
    private static boolean isSilence(Result result) {
        return result instanceof Result.TimedOut
                || response(result)
                        .filter(answer -> answer.status() == REQUEST_TIMEOUT)
                        .isPresent();
    }

    private static boolean wasRefreshedSince(Progress.InFlight notify, Subscription subscription, Notifier notifier) {
        return notifier.newsFor(subscription).stream()
                .anyMatch(
                        change -> change.number() > notify.upTo() && change.dialog() != null && change.cause() != null);
    }

    private static Optional<Subscription> retried(
            Subscription subscription, Progress.Failure failure, Optional<Response> response, Instant now) {
        int earlier = subscription.progress().failures().size();
        if (earlier + 1 >= MAX_FAILURES) {
            return Optional.empty();
        }
        long seconds = Math.max(
                1L << earlier, response.flatMap(NotifyResults::retryAfter).orElse(0L));
        Instant retryAt = now.plusSeconds(Math.min(seconds, LONGEST_PAUSE.toSeconds()));
        return Optional.of(subscription.with(subscription.progress().failing(failure, retryAt)));
    }

    private static Optional<Long> retryAfter(Response response) {
        return response.headers()
                .first("Retry-After")
                .map(value -> value.split("[^0-9]", 2)[0])
                .filter(digits -> !digits.isEmpty() && digits.length() < 10)
                .map(Long::parseLong);
    }
}
