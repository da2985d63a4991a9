package dev.muster.events;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a function wants done. Everything that it promises is stored by the time it is returned.
 *
 * @param response the answer, if the event was a request that has not been forwarded
 * @param contact where requests within the dialog of that answer are to go
 * @param answers to requests that were forwarded earlier
 * @param again whether work remains, so that the event should be repeated
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonTypeName("outcome")
public record Outcome(
        @Nullable Response response,
        @Nullable RecordAddress contact,
        List<Answer> answers,
        List<Delivery> deliveries,
        boolean again) {

    public static Outcome of(Response response) {
        return new Outcome(response, null, List.of(), List.of(), false);
    }

    public static Outcome delivering(List<Delivery> deliveries, boolean again) {
        return new Outcome(null, null, List.of(), deliveries, again);
    }

    public Outcome withMore(List<Answer> moreAnswers, List<Delivery> moreDeliveries) {
        return new Outcome(
                response,
                contact,
                Stream.concat(answers.stream(), moreAnswers.stream()).toList(),
                Stream.concat(deliveries.stream(), moreDeliveries.stream()).toList(),
                again);
    }

    /** Whether the request's response is to come from the report of a delivery. */
    public boolean forwards(RequestId request) {
        return deliveries.stream()
                .anyMatch(delivery -> request.equals(delivery.id().forwarded()));
    }
}
