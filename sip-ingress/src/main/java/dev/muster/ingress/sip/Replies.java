package dev.muster.ingress.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Body;
import dev.muster.events.Headers;
import dev.muster.events.Hop;
import dev.muster.events.Request;
import dev.muster.events.Response;
import dev.muster.events.ReturnPath;
import dev.muster.events.Transport;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPResponse;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes responses, and sends those that have no transaction. */
final class Replies {
    private static final Logger LOG = LoggerFactory.getLogger(Replies.class);

    private final OwnAddress own;

    Replies(OwnAddress own) {
        this.own = own;
    }

    SIPResponse toSip(Response response, @Nullable String contactUser, Received received, Request request, Link link)
            throws ParseException {
        SIPResponse sip = received.createResponse(response.status());
        Headers all = own.withContact(response.headers(), contactUser, link, link.transport());
        if (request.to().tag() == null) {
            sip.getTo().setTag(requireNonNullElse(response.toTag(), received.getTransactionId()));
            all = response.toTag() == null ? all : all.with(request.headers().only(List.of("Record-Route")));
        }
        Messages.complete(sip, all, response.bodyOrNone());
        return sip;
    }

    /** To a request that has just come over this link. */
    void send(Response response, Received received, Request request, Link link) {
        var back = new InetSocketAddress(link.peer().getAddress(), responsePort(received.getTopmostVia(), link.hop()));
        write(response, null, received, request, new Link(link.channel(), back));
    }

    /** To an INVITE whose transaction has ended, or was another ingress's. */
    void send(Response response, @Nullable String contactUser, ReturnPath path, Dialer dialer) {
        Request invite = path.invite();
        Hop source = path.source();
        try {
            var raw = new RawMessage(
                    "", invite.headers().only(List.of("Via")).with(Messages.identifying(invite)), null, Body.NONE);
            Received received = Messages.identify(new Received(), raw)
                    .named("INVITE", invite.to().uri());
            Via via = received.getTopmostVia();
            dialer.back(
                    new Hop(source.transport(), source.host(), responsePort(via, source)),
                    sentByPort(via),
                    link -> write(response, contactUser, received, invite, link));
        } catch (MalformedMessageException e) {
            LOG.warn("cannot answer {}: {}", source, e.getMessage());
        }
    }

    static int sentByPort(Via via) {
        return via.hasPort() ? via.getPort() : NextHop.DEFAULT_PORT;
    }

    private void write(Response response, @Nullable String contactUser, Received received, Request request, Link link) {
        try {
            link.write(toSip(response, contactUser, received, request, link)
                    .encodeAsBytes(link.transport().name()));
        } catch (ParseException e) {
            LOG.warn("cannot answer {}: {}", link.hop(), e.getMessage());
        }
    }

    /** RFC 3261 18.2.2 and RFC 3581. */
    private static int responsePort(Via via, Hop source) {
        return source.transport() != Transport.UDP || via.hasParameter(Via.RPORT) ? source.port() : sentByPort(via);
    }
}
