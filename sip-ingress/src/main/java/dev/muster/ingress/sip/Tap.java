package dev.muster.ingress.sip;

import dev.muster.events.Hop;

/** Sees the bytes that an endpoint sends and receives: a datagram, or a piece of a stream. */
public interface Tap {
    void passed(boolean outbound, Hop peer, byte[] bytes);
}
