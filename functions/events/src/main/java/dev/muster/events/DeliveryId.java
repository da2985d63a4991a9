package dev.muster.events;

/** Leads a report back to the record, the dialog and the request that it is about. */
public record DeliveryId(String record, String dialog, long cseq) {}
