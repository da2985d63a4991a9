package dev.muster.events;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One session in a call, as the media plane is told of it.
 *
 * @param version rises with each change, so that late news can be ignored
 * @param call the group whose call it is
 * @param media absent once it has left
 */
public record Participant(
        RequestId session,
        long version,
        Uri call,
        Uri user,
        @Nullable Media media) {
    /** What was agreed in the SDP. Without a floor address the participant can only listen. */
    public record Media(Speech speech, @Nullable Hop floor, Rights rights, boolean implicitRequest) {}

    /** An AMR-WB stream. */
    public record Speech(Hop address, int payloadType, boolean octetAligned, boolean listens) {
        public Speech at(Hop other) {
            return new Speech(other, payloadType, octetAligned, listens);
        }
    }

    /**
     * What the participant may ask of the floor.
     *
     * @param priority the highest that a request may have
     * @param emergencyAt when it raised an emergency; until that is cancelled, its requests outrank all others
     */
    public record Rights(int priority, @Nullable Instant emergencyAt, int talkSeconds) {}

    public Participant withoutImplicitRequest() {
        return media == null
                ? this
                : new Participant(
                        session, version, call, user, new Media(media.speech(), media.floor(), media.rights(), false));
    }
}
