package dev.muster.store.sqlite;

import dev.muster.store.StoreException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The one writer. Writes that arrive during a commit share the next one, and so share its fsync. */
final class GroupCommit implements AutoCloseable {
    private static final int MAX_WAITING = 4_096;
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** Each commit can reclaim more than it can add, so expired items never pile up. */
    private static final int MAX_BATCH = 256;

    private static final int MAX_RECLAIMED = 2 * MAX_BATCH;

    private final ItemTable table;
    private final InstantSource clock;
    private final BlockingQueue<Write> waiting = new ArrayBlockingQueue<>(MAX_WAITING);
    private final Thread thread = new Thread(this::commitUntilInterrupted, "sqlite-writer");

    private record Write(ItemTable.Work<Boolean> work, CompletableFuture<Boolean> committed) {}

    GroupCommit(ItemTable table, InstantSource clock) {
        this.table = table;
        this.clock = clock;
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns what the work returned, once it is on the disk. */
    boolean commit(ItemTable.Work<Boolean> work) {
        var write = new Write(work, new CompletableFuture<>());
        if (!thread.isAlive() || !waiting.offer(write)) {
            throw new StoreException("the database is closed, or too many writes are waiting");
        }
        try {
            return write.committed().get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw new StoreException("cannot write: " + e.getMessage(), e);
        } catch (TimeoutException e) {
            throw new StoreException("no commit within " + PATIENCE.toSeconds() + " s", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("interrupted while writing", e);
        }
    }

    @Override
    public void close() {
        thread.interrupt();
        try {
            thread.join(PATIENCE.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void commitUntilInterrupted() {
        try (table) {
            while (true) {
                var batch = new ArrayList<>(List.of(waiting.take()));
                waiting.drainTo(batch, MAX_BATCH - 1);
                commitTogether(batch);
            }
        } catch (InterruptedException closing) {
            waiting.forEach(write -> write.committed().completeExceptionally(closing));
        }
    }

    private void commitTogether(List<Write> batch) {
        try {
            List<Boolean> results = table.inTransaction(items -> {
                var written = new ArrayList<Boolean>();
                for (Write write : batch) {
                    written.add(write.work().on(items));
                }
                items.reclaim(clock.instant(), MAX_RECLAIMED);
                return written;
            });
            for (int i = 0; i < batch.size(); i++) {
                batch.get(i).committed().complete(results.get(i));
            }
        } catch (SQLException | RuntimeException e) {
            batch.forEach(write -> write.committed().completeExceptionally(e));
        }
    }
}
