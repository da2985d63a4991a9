package dev.muster.events;

import org.jspecify.annotations.Nullable;

/**
 * Leads a report back to the record, the dialog and the request that it is about.
 *
 * @param forwarded the received request that waits for the result, if any
 */
public record DeliveryId(
        String record,
        String dialog,
        String method,
        long cseq,
        @Nullable RequestId forwarded) {}
