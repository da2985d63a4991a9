package dev.muster.store.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.store.Item;
import dev.muster.store.Key;
import dev.muster.store.Store;
import dev.muster.store.StoreException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A {@link Store} in a folder that this process has to itself. */
public final class SqliteStore implements Store {
    private static final int READERS = 4;
    private static final int PAGE_SIZE = 500;

    private final DataFolder folder;
    private final InstantSource clock;
    private final GroupCommit writer;
    private final BlockingQueue<ItemTable> readers = new ArrayBlockingQueue<>(READERS);

    private SqliteStore(DataFolder folder, InstantSource clock) throws SQLException {
        this.folder = folder;
        this.clock = clock;
        ItemTable table = ItemTable.openForWriting(folder.database());
        for (int i = 0; i < READERS; i++) {
            readers.add(ItemTable.openForReading(folder.database()));
        }
        writer = new GroupCommit(table, clock);
    }

    /** Opens or creates the store. The message of a {@link StoreException} is fit for the operator. */
    public static SqliteStore open(Path path, InstantSource clock) {
        NativeLibrary.load();
        DataFolder folder = DataFolder.claim(path);
        try {
            return new SqliteStore(folder, clock);
        } catch (SQLException e) {
            folder.close();
            throw new StoreException("cannot open " + folder.database() + ": " + e.getMessage(), e);
        }
    }

    /** Whether the folder has a database that no process is using. */
    public static boolean isIdle(Path path) {
        return DataFolder.isIdle(path);
    }

    @Override
    public Optional<Item> get(Key key) {
        return read(table -> table.get(key, clock.instant()));
    }

    @Override
    public boolean create(Item item) {
        requireFits(item);
        return writer.commit(table -> table.create(item, clock.instant()));
    }

    @Override
    public List<Item> createAll(List<Item> items) {
        items.forEach(SqliteStore::requireFits);
        var taken = new ArrayList<Item>();
        writer.commit(table -> {
            for (Item item : items) {
                if (!table.create(item, clock.instant())) {
                    taken.add(item);
                }
            }
            return true;
        });
        return taken;
    }

    @Override
    public boolean replace(Item item, long revision) {
        requireFits(item);
        return writer.commit(table -> table.replace(item, revision));
    }

    @Override
    public boolean delete(Key key, long revision) {
        return writer.commit(table -> table.delete(key, revision));
    }

    @Override
    public Stream<Item> list(String partition, String sortPrefix) {
        return pages(
                new Key(partition, ""), after -> table -> table.page(after, sortPrefix, PAGE_SIZE, clock.instant()));
    }

    @Override
    public List<Item> between(String partition, String from, String to, int limit) {
        return read(table -> table.between(partition, from, to, limit, clock.instant()));
    }

    @Override
    public Stream<Item> scan(@Nullable Key start) {
        return pages(
                requireNonNullElse(start, new Key("", "")),
                after -> table -> table.scan(after, PAGE_SIZE, clock.instant()));
    }

    @Override
    public List<Key> due(Instant by, int limit) {
        return read(table -> table.due(by, limit, clock.instant()));
    }

    @Override
    public void close() {
        writer.close();
        readers.forEach(ItemTable::close);
        folder.close();
    }

    private Stream<Item> pages(Key start, Function<Key, ItemTable.Work<List<Item>>> pageAfter) {
        return Stream.iterate(
                        read(pageAfter.apply(start)),
                        page -> !page.isEmpty(),
                        page -> read(pageAfter.apply(page.get(page.size() - 1).key())))
                .flatMap(List::stream);
    }

    private <T> T read(ItemTable.Work<T> query) {
        try {
            ItemTable table = readers.take();
            try {
                return query.on(table);
            } finally {
                readers.add(table);
            }
        } catch (SQLException e) {
            throw new StoreException("cannot read: " + e.getMessage(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("interrupted while reading", e);
        }
    }

    /** Holds DynamoDB's limit here too, so that whatever a site stores can move there. */
    private static void requireFits(Item item) {
        if (item.data().getBytes(UTF_8).length > MAX_DATA_BYTES) {
            throw new StoreException("the item " + item.key() + " is larger than " + MAX_DATA_BYTES + " bytes");
        }
    }
}
