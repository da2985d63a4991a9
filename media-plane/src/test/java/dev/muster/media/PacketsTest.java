package dev.muster.media;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PacketsTest {
    private static final HexFormat HEX = HexFormat.of();

    @Test
    void aFloorMessageIsLaidOutAsAnRtcpAppPacket() {
        FloorMessage taken = FloorMessage.of(FloorMessage.Type.TAKEN, 7)
                .with(FloorMessage.Field.GRANTED_PARTY, "ann")
                .with(FloorMessage.Field.SEQUENCE_NUMBER, 258);

        assertThat(HEX.formatHex(taken.toBytes().array()))
                .isEqualTo("82cc0005" + "00000007" + "4d435054" + "0403616e6e000000" + "08020102");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "80cc0003000000094d43505400020500",
                "80cc0003000000094d43505466020500",
                "80cc0005000000094d435054c80002ffff00000000020500",
                "80c9000100000009" + "80cc0003000000094d43505400020500" + "80cc00ff"
            })
    void aRequestIsReadWithOldNumbersUnknownFieldsAndNeighbours(String datagram) {
        assertThat(FloorMessage.parse(ByteBuffer.wrap(HEX.parseHex(datagram))))
                .map(message -> message.type() + " " + message.priority())
                .containsExactly("REQUEST 5");
    }

    @Test
    void noDamagedPacketMakesAParserThrow() {
        var random = new Random(1);
        byte[] good = HEX.parseHex("90cc0005000000094d435054c80002ffff00000000020500");
        for (int i = 0; i < 20_000; i++) {
            byte[] damaged = Arrays.copyOf(good, 1 + random.nextInt(good.length + 8));
            damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
            ByteBuffer packet = ByteBuffer.wrap(damaged);

            assertThat(FloorMessage.parse(packet)).hasSizeLessThan(2);
            assertThat(AmrWb.unpack(damaged, i % 2 == 0).stream().flatMap(payload -> payload.frames().stream()))
                    .hasSizeLessThan(damaged.length * 2);
            assertThat(Rtp.carries(packet, 0x4c) ? Rtp.payload(packet) : damaged)
                    .isNotEmpty();
        }
    }

    @Test
    void aFrameIsLaidOutInBothPackingsAndInAFile() {
        var comfortNoise = new AmrWb.Frame(9, true, new BigInteger("8000000001", 16));
        var payload = new AmrWb(15, List.of(comfortNoise, new AmrWb.Frame(15, true, BigInteger.ZERO)));

        assertThat(HEX.formatHex(payload.pack(true))).isEqualTo("f0cc7c8000000001");
        assertThat(HEX.formatHex(payload.pack(false))).isEqualTo("fcdf8000000001");
        assertThat(AmrWb.unpack(payload.pack(false), false)).contains(payload);
        assertThat(HEX.formatHex(AmrWb.inFile(comfortNoise))).isEqualTo("4c8000000001");
        assertThat(AmrWb.readFile(HEX.parseHex(HEX.formatHex(AmrWb.fileHeader()) + "4c80000000017c")))
                .isEqualTo(payload.frames());
    }
}
