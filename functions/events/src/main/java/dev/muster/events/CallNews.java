package dev.muster.events;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What the media plane is to know. Hearing it twice, or out of order, does no harm. */
public record CallNews(List<Participant> participants, List<Emergency> emergencies) {
    public static final CallNews NONE = new CallNews(List.of(), List.of());

    public boolean isEmpty() {
        return participants.isEmpty() && emergencies.isEmpty();
    }

    public CallNews plus(CallNews more) {
        return new CallNews(
                Stream.concat(participants.stream(), more.participants.stream()).toList(),
                Stream.concat(emergencies.stream(), more.emergencies.stream()).toList());
    }

    public CallNews about(Predicate<Uri> calls) {
        return new CallNews(
                participants.stream()
                        .filter(participant -> calls.test(participant.call()))
                        .toList(),
                emergencies.stream()
                        .filter(emergency -> calls.test(emergency.call()))
                        .toList());
    }
}
