package dev.muster.media;

import java.math.BigInteger;
import java.util.Arrays;

/** Fields that need not end on a byte, most significant bit first. Aligning does nothing unless it was asked for. */
final class Bits {
    private Bits() {}

    private static int wholeBytes(int bits) {
        return (bits + 7) / 8;
    }

    static final class Reader {
        private final byte[] bytes;
        private final boolean aligned;
        private int position;

        Reader(byte[] bytes, boolean aligned) {
            this.bytes = bytes;
            this.aligned = aligned;
        }

        boolean hasMore() {
            return position < bytes.length * 8;
        }

        int number(int length) {
            return bits(length).intValue();
        }

        BigInteger bits(int length) {
            int end = wholeBytes(position + length);
            if (end > bytes.length) {
                throw new IllegalArgumentException("it ends in the middle of a frame");
            }
            var around = new BigInteger(1, Arrays.copyOfRange(bytes, position / 8, end));
            position += length;
            return around.shiftRight(end * 8 - position).mod(BigInteger.ONE.shiftLeft(length));
        }

        void align() {
            position = aligned ? wholeBytes(position) * 8 : position;
        }
    }

    static final class Writer {
        private final boolean aligned;
        private BigInteger written = BigInteger.ZERO;
        private int length;

        Writer(boolean aligned) {
            this.aligned = aligned;
        }

        Writer number(int value, int bits) {
            return bits(BigInteger.valueOf(value), bits);
        }

        Writer bits(BigInteger value, int bits) {
            written = written.shiftLeft(bits).or(value);
            length += bits;
            return this;
        }

        Writer align() {
            return aligned ? number(0, wholeBytes(length) * 8 - length) : this;
        }

        byte[] toBytes() {
            int size = wholeBytes(length);
            // The leading 1 keeps leading zeros, and is cut off again.
            byte[] marked =
                    written.shiftLeft(size * 8 - length).setBit(size * 8).toByteArray();
            return Arrays.copyOfRange(marked, marked.length - size, marked.length);
        }
    }
}
