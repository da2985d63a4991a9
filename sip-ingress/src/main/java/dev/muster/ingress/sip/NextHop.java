package dev.muster.ingress.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Hop;
import dev.muster.events.Transport;
import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.parser.URLParser;
import java.text.ParseException;
import java.util.Optional;
import java.util.stream.Stream;

/** The transport, host and port that a SIP URI leads to. */
final class NextHop {
    static final int DEFAULT_PORT = 5060;
    static final int MAX_PORT = 65_535;

    private NextHop() {}

    /** Nothing, if the URI is malformed or asks for a transport that we lack. */
    static Optional<Hop> of(String uri) {
        try {
            if (new URLParser(uri).parse() instanceof SipUri sip && sip.getPort() <= MAX_PORT) {
                String transport = sip.isSecure() ? "tls" : requireNonNullElse(sip.getTransportParam(), "udp");
                return Stream.of(Transport.values())
                        .filter(known -> known.name().equalsIgnoreCase(transport))
                        .map(known -> new Hop(
                                known,
                                bare(sip.getHost()),
                                sip.getPort() > 0
                                        ? sip.getPort()
                                        : known == Transport.TLS ? DEFAULT_PORT + 1 : DEFAULT_PORT))
                        .findFirst();
            }
            return Optional.empty();
        } catch (ParseException | RuntimeException e) {
            return Optional.empty();
        }
    }

    static String bare(String host) {
        return host.replace("[", "").replace("]", "");
    }
}
