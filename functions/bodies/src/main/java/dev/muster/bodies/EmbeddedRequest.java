package dev.muster.bodies;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.muster.events.Body;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The client's own REGISTER, which the core encloses in a third-party one as message/sip (TS 24.229 5.4.1.7). */
public record EmbeddedRequest(
        List<String> contacts, Optional<String> callId, long cseq, Optional<String> expires, Body body) {
    static final String MEDIA_TYPE = "message/sip";

    private static final Pattern CONTACT = Pattern.compile("(?:\"[^\"]*+\"|<[^>]*+>|[^,])++");
    private static final Pattern END_OF_HEAD = Pattern.compile("\r?\n\r?\n");

    /** Nothing for anything else, such as the core's response to it. */
    static Optional<EmbeddedRequest> registerIn(Part part) {
        // One byte for each character, so that the body keeps its own encoding.
        String[] message = END_OF_HEAD.split(new String(part.body().content(), ISO_8859_1).stripLeading(), 2);
        if (!message[0].startsWith("REGISTER ")) {
            return Optional.empty();
        }
        List<String> lines = message[0].replaceAll("\r?\n[ \t]++", " ").lines().toList();
        var body = new Body(
                values(lines, "Content-Type", "c").findFirst().orElse(""),
                message.length == 2 && !message[1].isBlank() ? message[1].getBytes(ISO_8859_1) : new byte[0]);
        return Optional.of(new EmbeddedRequest(
                values(lines, "Contact", "m")
                        .flatMap(value -> CONTACT.matcher(value).results())
                        .map(contact -> contact.group().strip())
                        .toList(),
                values(lines, "Call-ID", "i").findFirst(),
                values(lines, "CSeq", "CSeq")
                        .filter(value -> value.matches("[0-9]{1,10}\\s.*"))
                        .mapToLong(value -> Long.parseLong(value.replaceFirst("\\s.*", "")))
                        .findFirst()
                        .orElse(0),
                values(lines, "Expires", "Expires").findFirst(),
                body));
    }

    private static Stream<String> values(List<String> lines, String name, String compactName) {
        return lines.stream()
                .map(line -> line.split(":", 2))
                .filter(pair -> pair.length == 2
                        && (pair[0].strip().equalsIgnoreCase(name)
                                || pair[0].strip().equalsIgnoreCase(compactName)))
                .map(pair -> pair[1].strip());
    }
}
