package dev.muster.procedures.participating;

import static java.util.Objects.requireNonNull;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.sip.Destination;
import dev.muster.procedures.sip.Expiry;
import dev.muster.procedures.sip.Publication;
import org.jspecify.annotations.Nullable;

/**
 * Binds a public identity to a user: to one of the user's authorised clients (7.3), to a registered Contact, or to both.
 *
 * @param device set if a REGISTER made it, the radio's own or the core's
 * @param contact where the device is reached, unless only the core knows
 * @param publication of the client's settings
 */
public record Binding(
        Uri identity,
        @Nullable ClientId client,
        @Nullable Device device,
        @Nullable Destination contact,
        Expiry expiry,
        Publication publication) {
    /**
     * A device, and its latest REGISTER.
     *
     * @param name its instance ID, or else its Contact
     */
    public record Device(String name, int callIdHash, long cseq) {}

    boolean isOfSameDevice(Binding other) {
        return device != null
                && other.device != null
                && identity.equals(other.identity)
                && device.name().equals(other.device.name());
    }

    /** RFC 3261 10.2: a device keeps one Call-ID for as long as it runs. */
    boolean isFromSameRun(Binding other) {
        return device != null
                && other.device != null
                && identity.equals(other.identity)
                && device.callIdHash() == other.device.callIdHash();
    }

    boolean isLaterThan(Binding other) {
        return isFromSameRun(other)
                && requireNonNull(device).cseq() > requireNonNull(other.device).cseq();
    }

    /** The same client, registered as the other says. */
    Binding movedTo(Binding registered) {
        return new Binding(
                registered.identity, client, registered.device, registered.contact, registered.expiry, publication);
    }

    Binding until(Expiry next) {
        return new Binding(identity, client, device, contact, next, publication);
    }

    Binding with(@Nullable ClientId nextClient, Publication settings) {
        return new Binding(identity, nextClient, device, contact, expiry, settings);
    }
}
