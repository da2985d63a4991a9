package dev.muster.procedures.chat;

import dev.muster.bodies.McpttInfo;
import dev.muster.bodies.Sdp;
import dev.muster.events.Body;
import dev.muster.events.Caller;
import dev.muster.events.Emergency;
import dev.muster.events.MediaNode;
import dev.muster.events.Participant;
import dev.muster.events.Uri;
import dev.muster.procedures.controlling.CallRecords;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.directory.GroupDocument;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.sip.Refusal;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The controlling role's answer to a description of media, and to an emergency indication. */
final class Focus {
    private final Directory directory;
    private final CallRecords calls;

    Focus(Directory directory, CallRecords calls) {
        this.directory = directory;
        this.calls = calls;
    }

    static MediaNode nodeFor(GroupId call, Caller caller) {
        if (caller.media().isEmpty()) {
            throw Refusal.unavailable("this ingress was started without a media plane");
        }
        return caller.media().get(MediaNode.numberFor(call.uri(), caller.media().size()));
    }

    /** Whether the indication raises an emergency. From a user who may not raise one, it is refused. */
    boolean raises(UserId user, McpttInfo.Call indication) {
        boolean raises = Boolean.TRUE.equals(indication.emergency());
        if (raises && !directory.callRights(user).emergency()) {
            throw notAuthorised();
        }
        return raises;
    }

    /** Takes a session into the call, or changes its part in it. Returns our description. */
    Body negotiate(Turn turn, GroupId call, Optional<MediaOffer> offer, @Nullable Boolean emergencyIndication) {
        Optional<Hosting> earlier = turn.hosting();
        UserId user = turn.joiner().user();
        MediaNode node = nodeFor(call, turn.caller);
        offer.ifPresent(streams -> streams.requireCarriedBy(node));
        Optional<Participant.Rights> had = earlier.map(hosted -> hosted.media().rights());
        Optional<Emergency> state = emergencyIndication == null ? Optional.empty() : calls.emergency(call);
        boolean wasInEmergency = had.filter(
                        rights -> state.map(current -> current.includes(rights)).orElse(rights.emergencyAt() != null))
                .isPresent();
        Optional<Emergency> emergency = emergencyIndication == null
                ? Optional.empty()
                : emergencyChange(call, user, emergencyIndication, state, wasInEmergency, turn.now);
        boolean raised = Boolean.TRUE.equals(emergencyIndication);
        Optional<Instant> emergencyAt = emergencyIndication == null
                ? had.map(Participant.Rights::emergencyAt)
                : emergency.filter(change -> raised).map(Emergency::changedAt);
        int priority = offer.map(streams ->
                        Math.min(streams.priority(), directory.callRights(user).maxFloorPriority()))
                .orElseGet(() -> earlier.orElseThrow().media().rights().priority());
        var rights = new Participant.Rights(
                priority,
                emergencyAt.orElse(null),
                directory.group(call).map(GroupDocument::maxTalkTime).orElse(GroupDocument.DEFAULT_TALK_TIME));
        Participant.Media media = offer.map(streams -> new Participant.Media(
                        streams.speech().at(turn.joiner().own(streams.speech().address())),
                        streams.floorAddress().map(turn.joiner()::own).orElse(null),
                        rights,
                        // A refresh repeats the first offer, and must not open the microphone again.
                        streams.hasImplicitRequest() && (earlier.isEmpty() || (raised && !wasInEmergency))))
                .orElseGet(() -> new Participant.Media(
                        earlier.orElseThrow().media().speech(),
                        earlier.get().media().floor(),
                        rights,
                        false));

        Body sent = turn.leg(Side.NEAR).sdp();
        long sessionId =
                Integer.toUnsignedLong(turn.joiner().seat().session().value().hashCode());
        long version = earlier.map(Hosting::sdpVersion).orElse(0L);
        Optional<Sdp> answer = offer.map(streams -> streams.answer(node, priority));
        if (answer.isPresent()
                && !answer.get().toBody(node.host(), sessionId, version).equals(sent)) { // RFC 3264 8
            version++;
            sent = answer.get().toBody(node.host(), sessionId, version);
        }
        turn.host(new Hosting(
                call,
                media,
                version,
                emergency.or(() -> earlier.map(Hosting::emergency)).orElse(null)));
        emergency.ifPresent(change ->
                turn.note((change.by() == null ? "cancels the emergency of " : "raises an emergency in ") + call));
        return sent;
    }

    /** Whoever raised the state may cancel it. A later emergency caller who may not, ends only their own emergency. */
    private Optional<Emergency> emergencyChange(
            GroupId call, UserId user, boolean raise, Optional<Emergency> state, boolean wasInEmergency, Instant now) {
        Optional<Uri> raisedBy = state.map(Emergency::by);
        Instant at = state.map(last -> last.changedAt().plusMillis(1))
                .filter(now::isBefore)
                .orElse(now);
        if (raise) {
            // Written even if it is raised already, so that it outlasts a cancellation that is under way.
            return Optional.of(new Emergency(
                    call.uri(),
                    raisedBy.orElse(user.uri()),
                    at,
                    state.map(Emergency::cancelledAt).orElse(null)));
        }
        if (raisedBy.isEmpty() && !wasInEmergency) {
            return Optional.empty();
        }
        if (raisedBy.map(user.uri()::equals).orElse(true)
                || directory.callRights(user).cancelEmergency()) {
            return Optional.of(new Emergency(call.uri(), null, at, at));
        }
        if (!wasInEmergency) {
            throw notAuthorised();
        }
        return Optional.empty();
    }

    private static Refusal notAuthorised() {
        return Refusal.forbidden("100 function not allowed due to user authorisation");
    }
}
