package dev.muster.cli.server;

import dev.muster.store.Item;
import dev.muster.store.Key;
import dev.muster.store.Store;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets only as many threads compute at once as there are processors, however many wait for a commit. More would crowd
 * out the one thread that reads the SIP socket, and an overloaded server would fall silent where it should refuse.
 */
final class Cores {
    private static final ThreadLocal<Cores> HELD = new ThreadLocal<>();

    private final Semaphore free = new Semaphore(Runtime.getRuntime().availableProcessors(), true);

    <T> T compute(Supplier<T> task) {
        free.acquireUninterruptibly();
        HELD.set(this);
        try {
            return task.get();
        } finally {
            HELD.remove();
            free.release();
        }
    }

    /** The task, to be run by another thread under the same limit as this one. */
    static Runnable inheriting(Runnable task) {
        Cores cores = HELD.get();
        return cores == null
                ? task
                : () -> cores.compute(() -> {
                    task.run();
                    return task;
                });
    }

    /** Gives up this thread's turn while it waits. */
    static <T> T idling(Supplier<T> wait) {
        Cores cores = HELD.get();
        if (cores == null) {
            return wait.get();
        }
        cores.free.release();
        try {
            return wait.get();
        } finally {
            cores.free.acquireUninterruptibly();
        }
    }

    /** The store, with each write a wait. */
    record IdlingStore(Store store) implements Store {
        @Override
        public Optional<Item> get(Key key) {
            return store.get(key);
        }

        @Override
        public boolean create(Item item) {
            return idling(() -> store.create(item));
        }

        @Override
        public List<Item> createAll(List<Item> items) {
            return idling(() -> store.createAll(items));
        }

        @Override
        public List<Item> between(String partition, String from, String to, int limit) {
            return store.between(partition, from, to, limit);
        }

        @Override
        public Stream<Item> scan(@Nullable Key after) {
            return store.scan(after);
        }

        @Override
        public boolean replace(Item item, long revision) {
            return idling(() -> store.replace(item, revision));
        }

        @Override
        public boolean delete(Key key, long revision) {
            return idling(() -> store.delete(key, revision));
        }

        @Override
        public Stream<Item> list(String partition, String sortPrefix) {
            return store.list(partition, sortPrefix);
        }

        @Override
        public List<Key> due(Instant by, int limit) {
            return store.due(by, limit);
        }

        @Override
        public void close() {
            store.close();
        }
    }
}
