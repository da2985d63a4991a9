package dev.muster.ingress.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Headers;
import dev.muster.events.Hop;
import dev.muster.events.Transport;
import io.netty.util.NetUtil;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How we name ourselves to a peer, in Via and Contact. */
final class OwnAddress {
    private final Listening listening;
    private final InetSocketAddress bound;

    OwnAddress(Listening listening, InetSocketAddress bound) {
        this.listening = listening;
        this.bound = bound;
    }

    /** Behind a load balancer, only the ingress that a datagram reached can answer from the address it was sent to. */
    boolean isTranslated() {
        return listening.advertised() != null;
    }

    String via(Link link) {
        return "SIP/2.0/" + link.transport() + " " + hostPort(link, link.transport());
    }

    Headers withContact(Headers headers, @Nullable String user, Link link, Transport transport) {
        String parameter = transport == Transport.UDP
                ? ""
                : ";transport=" + transport.name().toLowerCase(Locale.ROOT);
        Headers sent = headers.without(List.of(Headers.CONTACT_PARAMETERS));
        return user == null
                ? sent
                : sent.with(
                        "Contact",
                        "<sip:" + user + "@" + hostPort(link, transport) + parameter + ">"
                                + headers.first(Headers.CONTACT_PARAMETERS).orElse(""));
    }

    private String hostPort(Link link, Transport transport) {
        InetSocketAddress advertised = listening.advertised();
        int shared = advertised == null ? bound.getPort() : advertised.getPort();
        int port = switch (transport) {
            case UDP -> shared;
            case TCP -> requireNonNullElse(listening.tcpPort(), shared);
            case TLS -> requireNonNullElse(listening.tlsPort(), requireNonNullElse(listening.tlsOffloadPort(), shared));
        };
        if (advertised != null) {
            return new Hop(transport, advertised.getHostString(), port).hostPort();
        }
        InetAddress address = bound.getAddress().isAnyLocalAddress() ? addressFacing(link.peer()) : bound.getAddress();
        return new Hop(transport, NetUtil.toAddressString(address), port).hostPort();
    }

    /** Connecting a datagram socket sends nothing; it only has the kernel choose a route. */
    private InetAddress addressFacing(InetSocketAddress peer) {
        try (var probe = new DatagramSocket()) {
            probe.connect(peer);
            return probe.getLocalAddress();
        } catch (SocketException noRoute) {
            return bound.getAddress();
        }
    }
}
