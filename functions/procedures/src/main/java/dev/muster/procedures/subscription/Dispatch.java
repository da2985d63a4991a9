package dev.muster.procedures.subscription;

import static java.util.Objects.requireNonNullElse;

import dev.muster.bodies.Presence;
import dev.muster.events.Caller;
import dev.muster.events.Delivery;
import dev.muster.events.DeliveryId;
import dev.muster.events.Flow;
import dev.muster.events.RecordAddress;
import dev.muster.procedures.sip.Dialog;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Decides, for one record at one moment, which owed NOTIFY requests the calling ingress is to send. */
final class Dispatch {
    /** How long a NOTIFY is left for a better placed ingress, each of which asks every second for what is due. */
    static final Duration HANDOVER = Duration.ofSeconds(4);

    private final Presentity<?> presentity;
    private final RecordAddress address;
    private final Caller caller;
    private final Instant now;
    private final List<Delivery> deliveries = new ArrayList<>();

    record Dispatched(Notifier notifier, List<Delivery> deliveries) {}

    private Dispatch(Presentity<?> presentity, RecordAddress address, Caller caller, Instant now) {
        this.presentity = presentity;
        this.address = address;
        this.caller = caller;
        this.now = now;
    }

    static Dispatched of(Presentity<?> presentity, RecordAddress address, Caller caller, Instant now) {
        var dispatch = new Dispatch(presentity, address, caller, now);
        Notifier notifier = presentity.notifier().map(dispatch::next);
        return new Dispatched(notifier, List.copyOf(dispatch.deliveries));
    }

    private Optional<Subscription> next(Subscription subscription) {
        Progress progress = subscription.progress();
        if (progress.inFlight() != null && !progress.inFlight().isLost(caller, now)) {
            return Optional.of(subscription);
        }
        List<Change> news = presentity.notifier().newsFor(subscription);
        if (news.isEmpty()) {
            return Optional.of(subscription.with(Progress.upTo(progress.told())));
        }
        Instant dueAt = requireNonNullElse(progress.dueAt(), now);
        boolean wellPlaced = isWellPlaced(subscription);
        if (now.isBefore(wellPlaced ? dueAt : dueAt.plus(HANDOVER))) {
            return Optional.of(subscription.with(progress.waitingFrom(dueAt)));
        }
        if (progress.lastTimedOut() && progress.hasFailedAt(caller.id())) {
            return Optional.empty(); // RFC 6665 4.2.2, once no other ingress has come to try.
        }
        return Optional.of(send(subscription, news));
    }

    /** An ingress is badly placed if another holds the flow, or if it has failed and so may be cut off. */
    private boolean isWellPlaced(Subscription subscription) {
        Progress progress = subscription.progress();
        Flow flow = subscription.dialog().flow();
        boolean heldByAnother =
                flow != null && !flow.holder().equals(caller.id()) && !progress.hasFailedAt(flow.holder());
        return caller.alone() || !(heldByAnother || progress.hasFailedAt(caller.id()));
    }

    /** A NOTIFY carries the present state and at most one p-id, so it covers the changes before the second p-id. */
    private Subscription send(Subscription subscription, List<Change> news) {
        List<Change> published =
                news.stream().filter(change -> change.pId() != null).toList();
        boolean last = !subscription.isActive();
        long upTo = published.size() > 1 && !last
                ? published.get(1).number() - 1
                : presentity.notifier().sequence();
        String pId = published.isEmpty()
                ? null
                : published.get(last ? published.size() - 1 : 0).pId();

        Subscription sending = subscription
                .with(subscription.dialog().withNextCseq())
                .with(subscription.progress().sending(new Progress.InFlight(upTo, caller.id(), now, last)));
        Dialog dialog = sending.dialog();
        String entity = sending.interest().entity().toString();
        Presence presence = sending.ending() == EndReason.REJECTED
                ? new Presence(entity, List.of(), null)
                : new Presence(entity, presentity.tuples(sending.interest()), pId);
        deliveries.add(new Delivery(
                new DeliveryId(address.record(), dialog.id(), dialog.localCseq()),
                sending.notifyRequest(presence, now),
                address,
                dialog.nextHop(),
                dialog.flow(),
                news.stream().map(Change::cause).filter(Objects::nonNull).toList()));
        return sending;
    }
}
