package dev.muster.events;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;

/** One SIP header, unfolded and under its long name. */
public record Header(String name, String value) {
    public Header {
        if (breaksLine(name) || breaksLine(value)) {
            throw new IllegalArgumentException("a header cannot hold a line break");
        }
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static Header parse(String line) {
        int colon = line.indexOf(':');
        return new Header(line.substring(0, colon), line.substring(colon + 1).strip());
    }

    public boolean is(String otherName) {
        return name.equalsIgnoreCase(otherName);
    }

    public boolean isAny(List<String> names) {
        for (String each : names) {
            if (is(each)) {
                return true;
            }
        }
        return false;
    }

    @JsonValue
    @Override
    public String toString() {
        return name + ": " + value;
    }

    private static boolean breaksLine(String text) {
        return text.indexOf('\r') >= 0 || text.indexOf('\n') >= 0;
    }
}
