package dev.muster.media;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** Any datagram is read or skipped, and repacking changes no frame. */
public final class PacketFuzzer {
    private PacketFuzzer() {}

    /** Writes the first inputs into a folder. */
    public static void main(String[] folder) throws IOException {
        Files.write(Path.of(folder[0], "floor"), HexFormat.of().parseHex("90cc0003000000094d43505400020500"));
        Files.write(Path.of(folder[0], "speech"), HexFormat.of().parseHex("806300010000014000000001f0cc7c8000000001"));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        ByteBuffer packet = ByteBuffer.wrap(input);
        FloorMessage.parse(packet)
                .forEach(message -> message.withByte(FloorMessage.Field.PRIORITY, message.priority())
                        .toBytes());
        for (boolean aligned : List.of(true, false)) {
            Optional<AmrWb> frames =
                    Rtp.carries(packet, 99) ? AmrWb.unpack(Rtp.payload(packet), aligned) : Optional.empty();
            if (!frames.flatMap(read -> AmrWb.unpack(read.pack(!aligned), !aligned))
                    .equals(frames)) {
                throw new AssertionError("repacking changed " + frames);
            }
        }
    }
}
