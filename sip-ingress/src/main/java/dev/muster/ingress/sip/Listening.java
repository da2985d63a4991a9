package dev.muster.ingress.sip;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where an endpoint listens. A port of its own is advertised as it is, so a load balancer must use the same number.
 *
 * @param address for UDP, and for TCP unless that has a port of its own; port 0 is any free one
 * @param tlsOffloadPort for connections whose TLS a load balancer has ended
 * @param advertised where peers reach {@code address}, if that differs
 */
public record Listening(
        InetSocketAddress address,
        @Nullable Integer tcpPort,
        @Nullable Integer tlsOffloadPort,
        @Nullable InetSocketAddress advertised) {
    public static Listening on(InetSocketAddress address) {
        return new Listening(address, null, null, null);
    }
}
