package dev.muster.store.sqlite;

import static java.util.Objects.requireNonNullElse;

import dev.muster.store.StoreException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The folder that holds the database, locked against a second server for as long as this process lives. */
final class DataFolder implements AutoCloseable {
    private static final String DATABASE = "muster.db";

    private final Path path;
    private final FileChannel lock;

    private DataFolder(Path path, FileChannel lock) {
        this.path = path;
        this.lock = lock;
    }

    static DataFolder claim(Path path) {
        try {
            Files.createDirectories(path);
            var lock = FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock(lock)) {
                lock.close();
                throw new StoreException("the data folder " + path + " is in use by another Muster");
            }
            return new DataFolder(path, lock);
        } catch (IOException e) {
            throw new StoreException("cannot write to the data folder " + path + ": " + cause(e), e);
        }
    }

    static boolean isIdle(Path path) {
        if (Files.notExists(path.resolve(DATABASE))) {
            return false;
        }
        try {
            claim(path).close();
            return true;
        } catch (StoreException inUse) {
            return false;
        }
    }

    Path database() {
        return path.resolve(DATABASE);
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            throw new StoreException("cannot unlock the data folder " + path, e);
        }
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisProcess) {
            return false;
        }
    }

    /** These exceptions carry only the path as their message. */
    private static String cause(IOException e) {
        if (e instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (e instanceof FileAlreadyExistsException) {
            return "it is a file";
        }
        String reason = e instanceof FileSystemException failure ? failure.getReason() : e.getMessage();
        return requireNonNullElse(reason, "it cannot be created");
    }
}
