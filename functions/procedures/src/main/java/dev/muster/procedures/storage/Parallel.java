package dev.muster.procedures.storage;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Makes independent calls to the store side by side, so that they share a round trip's wait or a commit. */
public final class Parallel {
    /** How many calls are worth making at once. */
    public static final int WIDTH = 32;

    /** For work that is itself one of several running side by side. */
    public static final Parallel NONE = new Parallel(Runnable::run);

    private final Executor executor;

    /** The executor must not be the one that runs the callers.  */
    public Parallel(Executor executor) {
        this.executor = executor;
    }

    /** The results in the order of the inputs. It throws what the first failing call threw. */
    public <T, R> List<R> map(List<T> inputs, Function<T, R> call) {
        if (inputs.size() == 1) {
            return List.of(call.apply(inputs.get(0)));
        }
        List<CompletableFuture<R>> calls = inputs.stream()
                .map(input -> CompletableFuture.supplyAsync(() -> call.apply(input), executor))
                .toList();
        try {
            return calls.stream().map(CompletableFuture::join).toList();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** The list in pieces of at most {@code size}. */
    public static <T> List<List<T>> pieces(List<T> all, int size) {
        return IntStream.iterate(0, start -> start < all.size(), start -> start + size)
                .mapToObj(start -> all.subList(start, Math.min(start + size, all.size())))
                .toList();
    }
}
