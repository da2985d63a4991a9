package dev.muster.store.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.store.Item;
import dev.muster.store.Key;
import dev.muster.store.Store;
import dev.muster.store.StoreException;
import dev.muster.testkit.StoreContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteStoreTest extends StoreContract {
    private static final Key KEY = new Key("user sip:ann@example.org", "affiliations");

    @TempDir
    Path folder;

    private SqliteStore store;

    @BeforeEach
    void open() {
        store = SqliteStore.open(folder, clock);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Override
    protected Store store() {
        return store;
    }

    @Test
    void keepsItemsWhenReopened() {
        Item item = created(item(KEY, "kept"));

        close();
        open();

        assertThat(store.get(KEY)).contains(item);
    }

    @Test
    void reclaimsExpiredItemsAsItWrites() throws SQLException {
        created(timed(KEY, null, clock.instant().plusSeconds(1)));
        clock.advance(Duration.ofSeconds(1));

        created(item(new Key("other", "item"), "x"));

        try (var database = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("muster.db"));
                var rows = database.createStatement().executeQuery("SELECT group_concat(pk) FROM item")) {
            assertThat(rows.getString(1)).isEqualTo("other");
        }
    }

    @Test
    void writesAgainAfterAFailedCommit() throws SQLException {
        sql("CREATE TRIGGER broken BEFORE INSERT ON item BEGIN SELECT RAISE(ROLLBACK, 'disk trouble'); END");
        assertThatThrownBy(() -> store.create(item(KEY, "lost")))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("disk trouble");

        sql("DROP TRIGGER broken");
        Item item = created(item(KEY, "kept"));

        assertThat(store.get(KEY)).contains(item);
    }

    @Test
    void workSeesItsWritesAtOnceAndItsResultWaitsForTheDisk() throws Exception {
        Item kept = created(item(new Key("p", "b"), "kept"));
        Item gone = created(item(new Key("p", "c"), "gone"));
        Item first = item(new Key("p", "a"), "new");
        Item last = item(new Key("p", "d"), "new");
        CompletableFuture<List<Item>> result;
        CompletableFuture<Optional<Item>> reader;

        Connection disk = stalledDisk();
        try {
            result = store.whenDurable(() -> {
                store.createAll(List.of(last, first));
                store.delete(gone.key(), gone.revision());
                assertThat(store.create(first)).isFalse();
                assertThat(store.between("p", "b", "z", 2)).containsExactly(kept, last);
                assertThat(store.scan(first.key())).containsExactly(kept, last);
                return store.list("p", "").toList();
            });
            reader = store.whenDurable(() -> store.get(first.key()));

            assertThat(result).isNotDone();
            assertThat(reader).as("a reader of what is not yet durable").isNotDone();
            assertThat(store.whenDurable(() -> store.get(kept.key()))).isDone();
        } finally {
            disk.close();
        }

        assertThat(result.get(5, TimeUnit.SECONDS)).containsExactly(first, kept, last);
        assertThat(reader.get(5, TimeUnit.SECONDS)).contains(first);
    }

    @Test
    void nothingIsBuiltOnAWriteThatFails() throws SQLException {
        sql(
                "CREATE TRIGGER broken BEFORE INSERT ON item WHEN new.data = 'lost' BEGIN SELECT RAISE(ROLLBACK, 'disk trouble'); END");
        Key follower = new Key("group", "member");
        Connection disk = stalledDisk();
        CompletableFuture<Boolean> cause = store.whenDurable(() -> store.create(item(KEY, "lost")));
        CompletableFuture<Boolean> early = store.whenDurable(() -> store.create(item(follower, "early")));

        CompletableFuture<Boolean> late = store.whenDurable(() -> {
            assertThat(store.get(KEY)).isPresent();
            assertThatCode(disk::close).doesNotThrowAnyException();
            assertThatThrownBy(cause::join).hasMessageContaining("disk trouble");
            assertThatThrownBy(() -> store.create(item(follower, "late"))).isInstanceOf(StoreException.class);
            return true;
        });

        assertThat(List.of(early, late))
                .allSatisfy(result -> assertThatThrownBy(result::join).hasMessageContaining("disk trouble"));
        assertThat(store.scan(null)).isEmpty();
    }

    @Test
    void refusesAFolderThatIsInUse() {
        assertThatThrownBy(() -> SqliteStore.open(folder, clock)).hasMessageEndingWith("is in use by another Muster");
    }

    @Test
    void saysWhyAFolderCannotBeUsed() throws IOException {
        Path file = Files.createFile(folder.resolve("file"));

        assertThatThrownBy(() -> SqliteStore.open(file, clock))
                .hasMessage("cannot write to the data folder " + file + ": it is a file");
    }

    @Test
    void opensAFolderWithAnyName() {
        try (Store odd = SqliteStore.open(folder.resolve("50% sure? #1"), clock)) {
            assertThat(odd.create(item(KEY, "x"))).isTrue();
        }
        assertThat(folder.resolve("50% sure? #1/muster.db")).isRegularFile();
    }

    @Test
    void leavesTheDatabaseOfALaterReleaseAlone() throws SQLException {
        sql("PRAGMA user_version = 99");
        close();

        assertThatThrownBy(this::open).hasMessageEndingWith("it was written by a later release of Muster");
    }

    /** No commit can begin until this is closed. */
    private Connection stalledDisk() throws SQLException {
        Connection database = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("muster.db"));
        database.createStatement().execute("BEGIN IMMEDIATE");
        return database;
    }

    private void sql(String statement) throws SQLException {
        try (var database = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("muster.db"))) {
            database.createStatement().execute(statement);
        }
    }
}
