package dev.muster.ingress.sip;

import dev.muster.events.Hop;
import dev.muster.events.Request;
import dev.muster.events.RequestId;
import dev.muster.events.Text;
import dev.muster.events.Transport;
import dev.muster.ingress.Arrival;
import gov.nist.javax.sip.header.Via;
import java.text.ParseException;
import java.util.List;

/** Works out where a request has come from, and notes that in its Via. */
final class Arrivals {
    private static final int MAX_SENT_BY_LENGTH = 260;

    private Arrivals() {}

    static Arrival of(RequestId id, Received received, Request request, Link link, OwnAddress own)
            throws MalformedMessageException {
        Hop source = link.hop();
        List<Via> vias = received.vias();
        boolean onlyByFlow = link.transport() != Transport.UDP || isBehindNat(received, request, source, own);
        String originator = Text.printable(vias.get(vias.size() - 1).getSentBy().encode(), MAX_SENT_BY_LENGTH);
        noteSource(received.via(), source);
        Request passed = request;
        if (request.method().equals("INVITE")) {
            for (Via via : vias) {
                passed = passed.with("Via", via.getHeaderValue());
            }
        }
        return new Arrival(
                id,
                passed,
                link.peer().getAddress(),
                source,
                originator,
                onlyByFlow,
                request.method().equals("CANCEL") ? received.idAs("INVITE") : null,
                link.transport() == Transport.TLS ? Tls.certifiedNames(link.channel()) : List.of());
    }

    /** Whether a client that reaches us directly, and asks for rport, has a NAT or a load balancer in its way. */
    private static boolean isBehindNat(Received received, Request request, Hop source, OwnAddress own) {
        Via via = received.via();
        if (!via.hasParameter(Via.RPORT)
                || received.vias().size() > 1
                || request.headers().first("Record-Route").isPresent()) {
            return false;
        }
        var sentBy = new Hop(Transport.UDP, NextHop.bare(via.getHost()), Replies.sentByPort(via));
        return request.headers().uris("Contact").stream()
                .flatMap(uri -> NextHop.of(uri).stream())
                .anyMatch(contact -> !contact.host().equals(source.host())
                        || (contact.equals(sentBy) && (!contact.equals(source) || own.isTranslated())));
    }

    /** RFC 3261 18.2.1 and RFC 3581. Nothing that the sender wrote may lead a response to another host. */
    private static void noteSource(Via via, Hop source) throws MalformedMessageException {
        if (via.hasPort() && (via.getPort() < 1 || via.getPort() > NextHop.MAX_PORT)) {
            throw new MalformedMessageException("Via has no valid port");
        }
        try {
            via.setTransport(source.transport().name());
            via.removeParameter(Via.MADDR);
            via.removeParameter(Via.RECEIVED);
            if (via.hasParameter(Via.RPORT)) {
                via.setParameter(Via.RPORT, Integer.toString(source.port()));
            }
            if (via.hasParameter(Via.RPORT) || !via.getHost().equals(source.host())) {
                via.setReceived(source.host());
            }
        } catch (ParseException e) {
            throw new IllegalStateException("cannot note the source " + source, e);
        }
    }
}
