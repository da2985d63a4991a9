package dev.muster.events;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;

/** One run of one ingress. A restarted ingress has a new ID, because its connections and transactions are gone. */
public record IngressId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public IngressId {}

    @Override
    public String toString() {
        return value;
    }
}
