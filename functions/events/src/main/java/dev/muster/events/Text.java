package dev.muster.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.UUID;
import java.util.regex.Pattern;

/** Keeps a sender's text from becoming structure in a header or a log. */
public final class Text {
    /** A JWT, the password in a URI, and what follows the name of an authentication scheme. */
    private static final Pattern SECRET = Pattern.compile(
            "eyJ[\\w-]{8}[\\w.-]*+|(sips?:[^:@\\s]{1,256}+:)[^@\\s]{1,256}+(?=@)|((?i:Digest|Bearer|Basic) )[^\\s=\\d]*+[=\\d].*+");

    private Text() {}

    /** Printable, and without anything that looks like a secret, wherever a sender has put it. */
    public static String loggable(String text, int maxLength) {
        return SECRET.matcher(printable(text, maxLength)).replaceAll("$1$2[hidden]");
    }

    /** As a quoted string of SIP or HTTP. */
    public static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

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
