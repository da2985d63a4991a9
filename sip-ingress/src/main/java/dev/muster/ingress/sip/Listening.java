package dev.muster.ingress.sip;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where an endpoint listens. A port of its own is advertised as it is, so a load balancer must use the same number.
 *
 * @param address for UDP, and for TCP unless that has a port of its own; port 0 is any free one
 * @param tlsOffloadPort for connections whose TLS a load balancer has ended
 * @param advertised where peers reach {@code address}, if that differs
 * @param tlsPort for connections whose TLS ends here
 * @param tls for that port, and for the connections that we open with TLS
 * @param connectionsPerAddress for an address that nobody vouches for
 */
public record Listening(
        InetSocketAddress address,
        @Nullable Integer tcpPort,
        @Nullable Integer tlsOffloadPort,
        @Nullable InetSocketAddress advertised,
        @Nullable Integer tlsPort,
        @Nullable Tls tls,
        int connectionsPerAddress) {

    public Listening(
            InetSocketAddress address,
            @Nullable Integer tcpPort,
            @Nullable Integer tlsOffloadPort,
            @Nullable InetSocketAddress advertised) {
        this(address, tcpPort, tlsOffloadPort, advertised, null, null, Integer.MAX_VALUE);
    }

    public static Listening on(InetSocketAddress address) {
        return new Listening(address, null, null, null);
    }

    public Listening secured(@Nullable Integer port, @Nullable Tls with, int perAddress) {
        return new Listening(address, tcpPort, tlsOffloadPort, advertised, port, with, perAddress);
    }
}
