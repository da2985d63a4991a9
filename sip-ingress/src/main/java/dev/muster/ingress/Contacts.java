package dev.muster.ingress;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.events.FunctionName;
import dev.muster.events.RecordAddress;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The user part of a Contact that we hand out: the function, a dot, and the record. */
final class Contacts {
    private static final Pattern OURS = Pattern.compile("(?i:sips?):([a-z-]+)\\.([A-Za-z0-9_-]{2,1200})@.*");

    private Contacts() {}

    static String user(RecordAddress address) {
        return address.function().label() + "."
                + Base64.getUrlEncoder()
                        .withoutPadding()
                        .encodeToString(address.record().getBytes(UTF_8));
    }

    static Optional<RecordAddress> address(String requestUri) {
        Matcher uri = OURS.matcher(requestUri);
        // No Base64 text leaves one character over.
        if (!uri.matches() || uri.group(2).length() % 4 == 1) {
            return Optional.empty();
        }
        String record = new String(Base64.getUrlDecoder().decode(uri.group(2)), UTF_8);
        return FunctionName.labelled(uri.group(1)).map(function -> new RecordAddress(function, record));
    }
}
