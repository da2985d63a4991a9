package dev.muster.ingress.sip;

import dev.muster.events.Headers;
import dev.muster.events.Hop;
import dev.muster.events.Transport;
import io.netty.util.NetUtil;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import org.jspecify.annotations.Nullable;

/** How we name ourselves to a peer, in Via and Contact. */
final class OwnAddress {
    private final InetSocketAddress bound;
    private final @Nullable InetSocketAddress advertised;

    OwnAddress(InetSocketAddress bound, @Nullable InetSocketAddress advertised) {
        this.bound = bound;
        this.advertised = advertised;
    }

    String via(Link link) {
        return "SIP/2.0/" + link.transport() + " " + hostPort(link);
    }

    Headers withContact(Headers headers, @Nullable String user, Link link, Transport transport) {
        String parameter = transport == Transport.UDP ? "" : ";transport=tcp";
        return user == null
                ? headers
                : headers.with("Contact", "<sip:" + user + "@" + hostPort(link) + parameter + ">");
    }

    private String hostPort(Link link) {
        if (advertised != null) {
            return new Hop(link.transport(), advertised.getHostString(), advertised.getPort()).hostPort();
        }
        InetAddress address = bound.getAddress().isAnyLocalAddress() ? addressFacing(link.peer()) : bound.getAddress();
        return new Hop(link.transport(), NetUtil.toAddressString(address), bound.getPort()).hostPort();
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
