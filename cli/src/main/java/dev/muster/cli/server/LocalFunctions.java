package dev.muster.cli.server;

import dev.muster.events.FunctionName;
import dev.muster.events.Invocation;
import dev.muster.events.Outcome;
import dev.muster.ingress.Functions;
import dev.muster.procedures.Procedures;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.directory.Provisioner;
import dev.muster.procedures.history.History;
import dev.muster.procedures.storage.Parallel;
import dev.muster.procedures.storage.Records;
import dev.muster.store.Store;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.InstantSource;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The functions in this process. Their threads mostly wait for a commit, so there are many. */
public final class LocalFunctions implements Functions, AutoCloseable {
    private static final int THREADS = 64;

    /** More than the ingress ever has open, unless calls outlive their deadlines. */
    private static final int MAX_WAITING = 8_192;

    private static final Set<FunctionName> URGENT =
            Set.of(FunctionName.CHAT_SESSION, FunctionName.DELIVERY, FunctionName.EXPIRY);

    private final Store store;
    private final InstantSource clock;
    private final ExecutorService invocations = pool("function");
    /** Calls, reports and timers do not wait behind a flood of other requests. */
    private final ExecutorService urgent = pool("urgent");

    private final ExecutorService storeCalls = pool("store");
    private final Cores cores = new Cores();
    private final Cores urgentCores = new Cores();
    private final Procedures procedures;

    public LocalFunctions(Store store, InstantSource clock) {
        this.store = store;
        this.clock = clock;
        procedures = new Procedures(new Cores.IdlingStore(store), clock, new Parallel.Watchful() {
            @Override
            public void execute(Runnable calls) {
                runAside(Cores.inheriting(calls));
            }

            @Override
            public <T> T waiting(Supplier<T> wait) {
                return Cores.idling(wait);
            }
        });
    }

    History history() {
        var records = new Records(store, clock);
        return new History(records, new Directory(records, clock), clock);
    }

    Provisioner provisioner() {
        return new Provisioner(store, clock, storeCalls);
    }

    @Override
    public CompletionStage<Outcome> invoke(FunctionName function, Invocation invocation) {
        boolean isUrgent = URGENT.contains(function);
        return CompletableFuture.supplyAsync(
                () -> (isUrgent ? urgentCores : cores).compute(() -> procedures.invoke(function, invocation)),
                isUrgent ? urgent : invocations);
    }

    @Override
    public void close() {
        invocations.shutdownNow();
        urgent.shutdownNow();
        storeCalls.shutdownNow();
        store.close();
    }

    private void runAside(Runnable call) {
        try {
            storeCalls.execute(call);
        } catch (RejectedExecutionException full) {
            // Its caller makes every call that no other thread has begun.

        }
    }

    private static ExecutorService pool(String name) {
        return new ThreadPoolExecutor(
                THREADS,
                THREADS,
                0,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(MAX_WAITING),
                new DefaultThreadFactory(name, true));
    }
}
