package dev.muster.ingress.sip;

import dev.muster.events.Body;
import dev.muster.events.Header;
import dev.muster.events.Headers;
import dev.muster.events.Response;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A message cut into lines (RFC 3261 7.3), with no header's value yet understood.
 *
 * @param brokenLine a line that is not a header, if there is one
 */
record RawMessage(
        String startLine, Headers headers, @Nullable String brokenLine, Body body) {
    private static final Map<String, String> LONG_NAMES = Map.ofEntries(
            Map.entry("a", "Accept-Contact"),
            Map.entry("c", "Content-Type"),
            Map.entry("e", "Content-Encoding"),
            Map.entry("f", "From"),
            Map.entry("i", "Call-ID"),
            Map.entry("k", "Supported"),
            Map.entry("l", "Content-Length"),
            Map.entry("m", "Contact"),
            Map.entry("o", "Event"),
            Map.entry("t", "To"),
            Map.entry("u", "Allow-Events"),
            Map.entry("v", "Via"),
            Map.entry("x", "Session-Expires"));
    private static final Pattern LENGTH = Pattern.compile("0*[0-9]{1,9}");

    /** The index after the empty line that ends the headers, or -1. Bytes before {@code from} hold no such end. */
    static int endOfHead(ByteBuffer bytes, int from) {
        ByteBuffer message = bytes.slice();
        for (int i = Math.max(from, 2); i < message.limit(); i++) {
            if (message.get(i) == '\n' && message.get(message.get(i - 1) == '\r' ? i - 2 : i - 1) == '\n') {
                return i + 1;
            }
        }
        return -1;
    }

    static RawMessage ofHead(String head) {
        var lines = new ArrayList<StringBuilder>();
        head.strip().lines().filter(line -> !line.isBlank()).forEach(line -> {
            if (line.startsWith(" ") || line.startsWith("\t")) {
                lines.get(lines.size() - 1).append(' ').append(line.strip());
            } else {
                lines.add(new StringBuilder(line.strip()));
            }
        });
        var headers = new ArrayList<Header>();
        String brokenLine = null;
        for (StringBuilder line : lines.subList(Math.min(1, lines.size()), lines.size())) {
            int colon = line.indexOf(":");
            if (colon <= 0) {
                brokenLine = line.toString();
            } else {
                String name = line.substring(0, colon).strip();
                headers.add(new Header(
                        LONG_NAMES.getOrDefault(name.toLowerCase(Locale.ROOT), name),
                        line.substring(colon + 1).strip()));
            }
        }
        return new RawMessage(
                lines.isEmpty() ? "" : lines.get(0).toString(), new Headers(headers), brokenLine, Body.NONE);
    }

    /** RFC 3261 18.3: without a Content-Length the body is the rest of the datagram, and with one any excess is dropped. */
    RawMessage withBodyFrom(byte[] datagram, int start) throws MalformedMessageException {
        int length = contentLength().orElse(datagram.length - start);
        if (length > datagram.length - start) {
            throw new MalformedMessageException(
                    "Content-Length is " + length + ", but the body has only " + (datagram.length - start) + " bytes");
        }
        return withBody(Arrays.copyOfRange(datagram, start, start + length));
    }

    RawMessage withBody(byte[] content) {
        return new RawMessage(
                startLine,
                headers,
                brokenLine,
                new Body(headers.first("Content-Type").orElse(""), content));
    }

    boolean isResponse() {
        return startLine.regionMatches(true, 0, "SIP/", 0, 4);
    }

    Optional<Integer> contentLength() throws MalformedMessageException {
        Optional<String> value = single("Content-Length");
        if (value.isPresent() && !LENGTH.matcher(value.get()).matches()) {
            throw new MalformedMessageException("Content-Length is not a length: " + value.get());
        }
        return value.map(Integer::parseInt);
    }

    Optional<String> single(String name) throws MalformedMessageException {
        List<String> values = headers.all(name);
        if (values.size() > 1 && Set.copyOf(values).size() > 1) {
            throw new MalformedMessageException(name + " is given twice");
        }
        return values.isEmpty() ? Optional.empty() : Optional.of(values.get(0));
    }

    /** The response to a request that is too broken for a transaction, if it can have one. */
    Optional<byte[]> rejection(MalformedMessageException cause) {
        if (isResponse() || startLine.startsWith("ACK ") || headers.first("Via").isEmpty()) {
            return Optional.empty();
        }
        Stream<Header> echoed = headers.list().stream()
                .filter(header ->
                        Stream.of("Via", "From", "To", "Call-ID", "CSeq").anyMatch(header::is));
        Headers own = Response.of(cause.status())
                .withWarning("muster", cause.reason())
                .with(cause.status() == 503 ? Headers.NONE.with("Retry-After", 2) : Headers.NONE)
                .headers();
        return Optional.of(Messages.encode(
                Messages.statusLine(cause.status()), new Headers(echoed.toList()).with(own), Body.NONE));
    }
}
