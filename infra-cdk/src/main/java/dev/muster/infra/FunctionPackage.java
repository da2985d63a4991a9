package dev.muster.infra;

import java.io.IOException;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import software.amazon.awscdk.services.lambda.Architecture;
import software.amazon.awscdk.services.lambda.Runtime;

/** A function.zip, and what Lambda must be told to run it. That is read from the zip, so the two cannot disagree. */
record FunctionPackage(Path zip, Runtime runtime, Architecture architecture, int leastMemory) {
    private static final int ELF_MACHINE_OFFSET = 18;
    private static final int ELF_AARCH64 = 0xB7;

    static FunctionPackage of(Path zip) throws IOException {
        try (var contents = new ZipFile(zip.toFile())) {
            ZipEntry bootstrap = contents.getEntry("bootstrap");
            if (bootstrap == null) {
                // A JVM needs the memory, and the share of a processor that comes with it, to start in time.
                return new FunctionPackage(zip, Runtime.JAVA_21, Architecture.X86_64, 1_024);
            }
            byte[] header = contents.getInputStream(bootstrap).readNBytes(ELF_MACHINE_OFFSET + 1);
            boolean arm = Byte.toUnsignedInt(header[header.length - 1]) == ELF_AARCH64;
            return new FunctionPackage(
                    zip, Runtime.PROVIDED_AL2023, arm ? Architecture.ARM_64 : Architecture.X86_64, 128);
        }
    }
}
