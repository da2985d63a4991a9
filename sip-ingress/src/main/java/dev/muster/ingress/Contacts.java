package dev.muster.ingress;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.events.FunctionName;
import dev.muster.events.RecordAddress;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * The user part of a Contact that we hand out: the function, the record, and a signature over both, joined by dots. So
 * a request within a dialog needs no look-up to be routed, and a made-up one reaches no function.
 */
public final class Contacts {
    private static final String ALGORITHM = "HmacSHA256";
    private static final int SIGNATURE_BYTES = 12;
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();
    private static final Pattern OURS = Pattern.compile("(?i:sips?):(([a-z-]+)\\.([\\w-]+))\\.([\\w-]+)@.*");

    private final Mac mac;

    /** Ingresses that share a store must share the key, and keep it for as long as their dialogs last. */
    public Contacts(String key) {
        try {
            mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(key.getBytes(UTF_8), ALGORITHM));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + ALGORITHM, e);
        }
    }

    String user(RecordAddress address) {
        String signed = address.function().label() + "."
                + BASE64.encodeToString(address.record().getBytes(UTF_8));
        return signed + "." + signature(signed);
    }

    Optional<RecordAddress> address(String requestUri) {
        Matcher uri = OURS.matcher(requestUri);
        if (!uri.matches()
                || !MessageDigest.isEqual(
                        signature(uri.group(1)).getBytes(UTF_8), uri.group(4).getBytes(UTF_8))) {
            return Optional.empty();
        }
        String record = new String(Base64.getUrlDecoder().decode(uri.group(3)), UTF_8);
        return FunctionName.labelled(uri.group(2)).map(function -> new RecordAddress(function, record));
    }

    private String signature(String text) {
        return BASE64.encodeToString(Arrays.copyOf(mac.doFinal(text.getBytes(UTF_8)), SIGNATURE_BYTES));
    }
}
