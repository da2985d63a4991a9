package dev.muster.events;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a function wants done. Everything that it promises is stored by the time it is returned.
 *
 * @param response the answer, if the event was a request
 * @param contact where requests within the dialog of that answer are to go
 * @param again whether work remains, so that the event should be repeated
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonTypeName("outcome")
public record Outcome(
        @Nullable Response response, @Nullable RecordAddress contact, List<Delivery> deliveries, boolean again) {

    public static Outcome of(Response response) {
        return new Outcome(response, null, List.of(), false);
    }

    public static Outcome delivering(List<Delivery> deliveries, boolean again) {
        return new Outcome(null, null, deliveries, again);
    }
}
