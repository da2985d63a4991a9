package dev.muster.ingress.sip;

import static java.util.stream.Collectors.joining;

import dev.muster.events.Body;
import dev.muster.events.Header;
import dev.muster.events.Headers;
import dev.muster.events.Party;
import dev.muster.events.Request;
import gov.nist.javax.sip.header.AddressParametersHeader;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.header.SIPHeaderList;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.parser.ParserFactory;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.List;

/**
 * Moves headers between our messages and jain-sip's. It sees only those that identify a transaction or hold addresses.
 * The rest pass as text, because its parsers drop legal values: {@code Expires: 4294967295} is one.
 */
final class Messages {
    private static final List<String> IDENTIFYING = List.of("From", "To", "Call-ID", "CSeq");
    private static final List<String> TRANSPORT_ONLY = List.of("Via", "Content-Length", "Content-Type");
    private static final List<String> ADDRESSES = List.of("Contact", "Record-Route", "P-Asserted-Identity");

    private static final int MAX_HEADERS = 256;

    /** Of one that is parsed here, and so becomes many objects. */
    private static final int MAX_PARSED_LENGTH = 8_192;

    private Messages() {}

    /** Gives the message the headers that identify its transaction. */
    static <M extends SIPMessage> M identify(M message, RawMessage raw) throws MalformedMessageException {
        if (raw.headers().list().size() > MAX_HEADERS) {
            throw new MalformedMessageException("a message may have at most " + MAX_HEADERS + " headers");
        }
        if (raw.brokenLine() != null) {
            throw new MalformedMessageException("this line is not a header: " + raw.brokenLine());
        }
        for (String via : raw.headers().all("Via")) {
            message.addHeader(parse("Via", "Via", via));
        }
        if (message.getTopmostVia() == null) {
            throw new MalformedMessageException("Via is missing");
        }
        for (String name : IDENTIFYING) {
            String value = raw.single(name).orElseThrow(() -> new MalformedMessageException(name + " is missing"));
            message.setHeader(parse(name, name, value));
        }
        return message;
    }

    /** The headers that the functions see, as {@link Headers} describes them. */
    static Headers others(RawMessage raw) throws MalformedMessageException {
        raw.single("Content-Type");
        var others = new ArrayList<Header>();
        for (Header header : raw.headers().list()) {
            if (ADDRESSES.stream().anyMatch(header::is)) {
                others.addAll(addresses(header));
            } else if (IDENTIFYING.stream().noneMatch(header::is)
                    && TRANSPORT_ONLY.stream().noneMatch(header::is)) {
                others.add(header);
            }
        }
        return new Headers(others);
    }

    /** Adds headers and a body that jain-sip sends without looking at them. */
    static void complete(SIPMessage message, Headers headers, Body body) {
        Headers all = body.length() == 0 ? headers : headers.with("Content-Type", body.type());
        message.setHeader(
                new Verbatim(all.list().stream().map(header -> header + "\r\n").collect(joining())));
        message.setMessageContent(body.content());
    }

    /** Those but Via that identify a request's transaction. */
    static Headers identifying(Request request) {
        return Headers.NONE
                .with("From", nameAddress(request.from()))
                .with("To", nameAddress(request.to()))
                .with("Call-ID", request.callId())
                .with("CSeq", request.cseq() + " " + request.method());
    }

    static Party party(AddressParametersHeader header) {
        return new Party(header.getAddress().getURI().toString(), header.getParameter("tag"));
    }

    static String nameAddress(Party party) {
        return "<" + party.uri() + ">" + (party.tag() == null ? "" : ";tag=" + party.tag());
    }

    /** The three share Contact's grammar. */
    private static List<Header> addresses(Header header) throws MalformedMessageException {
        if (header.value().equals("*")) {
            return List.of(header);
        }
        var addresses = new ArrayList<Header>();
        for (SIPHeader each : (SIPHeaderList<?>) parse(header.name(), "Contact", header.value())) {
            var address = (AddressParametersHeader) each;
            String parameters = address.getParameters().isEmpty()
                    ? ""
                    : ";" + address.getParameters().encode();
            addresses.add(new Header(header.name(), "<" + address.getAddress().getURI() + ">" + parameters));
        }
        return addresses;
    }

    private static SIPHeader parse(String name, String grammar, String value) throws MalformedMessageException {
        if (value.length() > MAX_PARSED_LENGTH) {
            throw new MalformedMessageException(name + " may have at most " + MAX_PARSED_LENGTH + " characters");
        }
        try {
            return ParserFactory.createParser(grammar + ": " + value + "\n").parse();
        } catch (ParseException | RuntimeException e) {
            throw new MalformedMessageException(name + " is malformed: " + value);
        }
    }

    /** Finished lines that pose as one header. */
    private static final class Verbatim extends SIPHeader {
        private final String lines;

        Verbatim(String lines) {
            super("Verbatim");
            this.lines = lines;
        }

        @Override
        public StringBuilder encode(StringBuilder buffer) {
            return encodeBody(buffer);
        }

        @Override
        protected StringBuilder encodeBody(StringBuilder buffer) {
            return buffer.append(lines);
        }
    }
}
