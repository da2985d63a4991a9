package dev.muster.cli.server;

import dev.muster.cli.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.HexFormat;

/** The ingress's key, for the single process. It is made at the first start and kept beside the database. */
final class KeyFile {
    private static final int KEY_BYTES = 32;

    private KeyFile() {}

    static String readOrCreate(Path file) {
        try {
            if (Files.notExists(file) || Files.readString(file).isBlank()) {
                create(file);
            }
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new CommandFailure("cannot use the key file " + file + ": " + e, e);
        }
    }

    /** A temporary file is readable by its owner alone, and moving it means that a crash leaves no half of a key. */
    private static void create(Path file) throws IOException {
        byte[] key = new byte[KEY_BYTES];
        new SecureRandom().nextBytes(key);
        Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), "key", null);
        Files.writeString(draft, HexFormat.of().formatHex(key), StandardOpenOption.WRITE, StandardOpenOption.SYNC);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
