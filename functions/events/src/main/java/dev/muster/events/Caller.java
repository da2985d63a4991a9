package dev.muster.events;

/**
 * The ingress that makes a call, and that will send whatever the outcome lists.
 *
 * @param alone whether no other ingress can be running, so that whatever another one held is lost
 */
public record Caller(IngressId id, boolean alone) {}
