package dev.muster.events;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request for the ingress to send and report on.
 *
 * @param contact absent for a request that is in no dialog
 * @param nextHop the URI to send it to, unless {@code flow} is still open
 * @param after the requests whose responses must leave first
 */
public record Delivery(
        DeliveryId id,
        Request request,
        @Nullable RecordAddress contact,
        String nextHop,
        @Nullable Flow flow,
        List<RequestId> after) {}
