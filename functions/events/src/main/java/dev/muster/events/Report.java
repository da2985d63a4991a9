package dev.muster.events;

/** How a delivery went. */
public record Report(DeliveryId delivery, Result result) {}
