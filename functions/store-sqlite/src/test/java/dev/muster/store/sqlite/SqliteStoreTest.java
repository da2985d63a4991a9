package dev.muster.store.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.store.Item;
import dev.muster.store.Key;
import dev.muster.store.Store;
import dev.muster.store.StoreException;
import dev.muster.testkit.StoreContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteStoreTest extends StoreContract {
    private static final Key KEY = new Key("user sip:ann@example.org", "affiliations");

    @TempDir
    Path folder;

    private Store store;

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

    private void sql(String statement) throws SQLException {
        try (var database = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("muster.db"))) {
            database.createStatement().execute(statement);
        }
    }
}
