package dev.muster.ingress;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Caller;
import dev.muster.events.Deadlines;
import dev.muster.events.Event;
import dev.muster.events.FunctionName;
import dev.muster.events.Invocation;
import dev.muster.events.Outcome;
import dev.muster.events.Text;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Calls functions, and brings back each outcome on the loop and in time, or the reason why not. */
final class Calls {
    private final Functions functions;
    private final Caller caller;
    private final Loop loop;

    Calls(Functions functions, Caller caller, Loop loop) {
        this.functions = functions;
        this.caller = caller;
        this.loop = loop;
    }

    /** Exactly one of the two consumers is called, and never before this returns. */
    void invoke(FunctionName function, Event event, Consumer<Outcome> done, Consumer<String> failed) {
        var call = new CompletableFuture<Outcome>();
        Loop.Timer deadline = loop.schedule(
                Deadlines.OUTCOME,
                () -> call.completeExceptionally(
                        new TimeoutException("no outcome within " + Deadlines.OUTCOME.toSeconds() + " s")));
        CompletableFuture.completedStage(new Invocation(caller, event))
                .thenCompose(invocation -> functions.invoke(function, invocation))
                .whenComplete((outcome, failure) -> {
                    boolean unused = failure == null ? call.complete(outcome) : call.completeExceptionally(failure);
                });
        // The callback is a task of its own, so that the loop reports whatever it throws.
        call.minimalCompletionStage()
                .whenComplete((outcome, failure) -> loop.execute(() -> {
                    deadline.cancel();
                    if (failure == null) {
                        done.accept(outcome);
                    } else {
                        failed.accept(function.label() + " failed: " + describe(failure));
                    }
                }));
    }

    private static String describe(Throwable failure) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        return Text.printable(requireNonNullElse(cause.getMessage(), cause.toString()), 500);
    }
}
