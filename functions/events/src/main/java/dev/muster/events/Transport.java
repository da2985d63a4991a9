package dev.muster.events;

/** What carries SIP. */
public enum Transport {
    UDP,
    TCP,

    TLS
}
