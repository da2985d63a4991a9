package dev.muster.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.UUID;

/** Keeps a sender's text from becoming structure in a header or a log. */
public final class Text {
    private Text() {}

    /** The text on one line, without control characters, and cut to about {@code maxLength}. */
    public static String printable(String text, int maxLength) {
        var line = new StringBuilder();
        text.codePoints().limit(maxLength).forEach(c -> line.appendCodePoint(isPrintable(c) ? c : ' '));
        return line.length() < text.length() ? line + "..." : line.toString();
    }

    /** A short name for the text, the same wherever it is made. It is for telling texts apart, and keeps no secret. */
    public static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8))
                .toString()
                .replace("-", "")
                .substring(0, 20);
    }

    private static boolean isPrintable(int codePoint) {
        return switch (Character.getType(codePoint)) {
            case Character.CONTROL, Character.FORMAT, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR -> false;
            default -> true;
        };
    }
}
