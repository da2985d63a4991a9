package dev.muster.events;

/** What carries SIP. */
public enum Transport {
    UDP,
    TCP,
    /** Ended by a load balancer in front of us, and so only on connections that a peer opened. */
    TLS
}
