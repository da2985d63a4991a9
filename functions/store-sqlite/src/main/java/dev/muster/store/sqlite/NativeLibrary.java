package dev.muster.store.sqlite;

import static java.util.Objects.requireNonNull;

import dev.muster.store.StoreException;
import java.io.File;
import java.nio.file.Files;
import java.util.Arrays;
import org.sqlite.SQLiteJDBCLoader;

/** The driver unpacks SQLite into a temporary file, which a killed process would leave behind. */
final class NativeLibrary {
    private static final String FOLDER_PROPERTY = "org.sqlite.tmpdir";

    private NativeLibrary() {}

    /** Loads it and removes the file at once, unless the operator has chosen where it goes. */
    static synchronized void load() {
        if (System.getProperty(FOLDER_PROPERTY) != null) {
            return;
        }
        try {
            File folder = Files.createTempDirectory("muster-sqlite").toFile();
            System.setProperty(FOLDER_PROPERTY, folder.toString());
            SQLiteJDBCLoader.initialize();
            // Windows refuses while the library is loaded; there the driver removes it at exit.
            Arrays.stream(requireNonNull(folder.listFiles())).forEach(File::delete);
            folder.delete();
        } catch (Exception e) {
            throw new StoreException("cannot unpack SQLite into the temporary folder: " + e.getMessage(), e);
        }
    }
}
