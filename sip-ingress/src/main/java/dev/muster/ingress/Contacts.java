package dev.muster.ingress;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.events.FunctionName;
import dev.muster.events.RecordAddress;
import dev.muster.events.Uri;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The user part of a Contact that we hand out: the function, the record, and a signature over both, joined by dots. So
 * a request within a dialog needs no look-up to be routed, and a made-up one reaches no function.
 */
public final class Contacts {
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();
    private static final Pattern OURS = Pattern.compile("(?i:sips?):(([a-z-]+)\\.([\\w-]+))\\.([\\w-]+)@.*");

    private final SharedKey key;

    /** The key must be kept for as long as dialogs last. */
    public Contacts(SharedKey key) {
        this.key = key;
    }

    String user(RecordAddress address) {
        String signed = address.function().label() + "."
                + BASE64.encodeToString(address.record().getBytes(UTF_8));
        return signed + "." + key.sign(signed);
    }

    Optional<RecordAddress> address(String requestUri) {
        Matcher uri = OURS.matcher(Uri.of(requestUri).canonical());
        if (!uri.matches() || !key.hasSigned(uri.group(1), uri.group(4))) {
            return Optional.empty();
        }
        String record = new String(Base64.getUrlDecoder().decode(uri.group(3)), UTF_8);
        return FunctionName.labelled(uri.group(2)).map(function -> new RecordAddress(function, record));
    }
}
