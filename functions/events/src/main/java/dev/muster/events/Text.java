package dev.muster.events;

/** Keeps a sender's text from becoming structure in a header or a log. */
public final class Text {
    private Text() {}

    /** The text on one line, without control characters, and cut to about {@code maxLength}. */
    public static String printable(String text, int maxLength) {
        var line = new StringBuilder();
        text.codePoints().limit(maxLength).forEach(c -> line.appendCodePoint(isPrintable(c) ? c : ' '));
        return line.length() < text.length() ? line + "..." : line.toString();
    }

    private static boolean isPrintable(int codePoint) {
        return switch (Character.getType(codePoint)) {
            case Character.CONTROL, Character.FORMAT, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR -> false;
            default -> true;
        };
    }
}
