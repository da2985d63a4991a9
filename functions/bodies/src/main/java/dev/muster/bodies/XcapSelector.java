package dev.muster.bodies;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Text;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names a user's affiliation document, or a node of it, relative to the XCAP root (draft 9.3.1.2 and 9.3.1.3).
 *
 * @param text as it was written, which is how reports repeat it
 * @param document the part of that before the node selector
 */
public record XcapSelector(String text, String document, String user, Optional<NodeSelector> node) {
    /** The draft leaves the application's ID open. */
    private static final String AUID = "org.3gpp.mcptt.affiliation";

    /** RFC 4825 puts "users/" before the user, and the draft does not. */
    private static final Pattern SELECTOR = Pattern.compile(
            "(/?" + Pattern.quote(AUID) + "/(?:users/)?([^/]++)/index)(?:/(?:~|%7[eE]){2}/([^?]*+))?(?:\\?(.*+))?");

    public static XcapSelector ofUser(String user) {
        return parse(AUID + "/users/" + encoded(user) + "/index");
    }

    public static XcapSelector ofClient(String user, String publicIdentity) {
        String value = publicIdentity.replace("&", "&amp;").replace("\"", "&quot;");
        return parse(ofUser(user).text + "/~~/resource-lists/" + encoded("client[@uri=\"" + value + "\"]"));
    }

    /** Whether the text names such a document at all, however broken its node selector is. */
    public static boolean namesDocument(String text) {
        return SELECTOR.matcher(text).matches();
    }

    public static XcapSelector parse(String text) {
        Matcher parts = SELECTOR.matcher(text);
        if (!parts.matches()) {
            throw new MalformedBodyException("expected " + AUID + "/users/MCPTT-ID/index, found " + text);
        }
        String query = decoded(requireNonNullElse(parts.group(4), ""));
        return new XcapSelector(
                text,
                parts.group(1),
                decoded(parts.group(2)),
                Optional.ofNullable(parts.group(3)).map(path -> NodeSelector.parse(decoded(path), query)));
    }

    /** Differs whenever what it selects in the document does. For a whole document it is the entity tag. */
    public String tagIn(AffiliationDocument affiliations) {
        return node.isEmpty()
                ? affiliations.etag()
                : affiliations
                        .select(node.get())
                        .map(found -> Text.digest(found.toBody().toString()))
                        .orElse("none");
    }

    private static String encoded(String text) {
        return URLEncoder.encode(text, UTF_8)
                .replace("+", "%20")
                .replace("%3A", ":")
                .replace("%40", "@")
                .replace("%3D", "=");
    }

    private static String decoded(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new MalformedBodyException("the percent-encoding of " + text + " is broken", e);
        }
    }
}
