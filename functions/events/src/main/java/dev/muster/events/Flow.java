package dev.muster.events;

/** A connection or NAT binding that one ingress holds to a peer. */
public record Flow(IngressId holder, Hop hop) {}
