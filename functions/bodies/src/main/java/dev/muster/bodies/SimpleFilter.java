package dev.muster.bodies;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Body;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * A filter on a presence subscription (TS 24.379 9.3.2). Its expressions are recognised, not evaluated: as XPath, some
 * that the specification prescribes select nothing.
 *
 * @param tupleId the one tuple that it selects, a client or a user; none if it selects something else
 */
public record SimpleFilter(@Nullable String tupleId) {
    public static final String MEDIA_TYPE = "application/simple-filter+xml";

    private static final String NAMESPACE = "urn:ietf:params:xml:ns:simple-filter";
    private static final Pattern TUPLE_BY_ID = Pattern.compile(
            "[/:]\\s*+tuple\\s*+\\[\\s*+@(?:[\\w.-]++:)?id\\s*+=\\s*+(?:\"([^\"]++)\"|'([^']++)')\\s*+]");

    static SimpleFilter from(Element root) {
        List<String> ids = root.requireNamed(name("filter-set"))
                .all(name("filter"))
                .filter(SimpleFilter::isInForce)
                .flatMap(filter -> filter.all(name("what")))
                .flatMap(what -> what.all(name("include")))
                .flatMap(include -> TUPLE_BY_ID
                        .matcher(include.text())
                        .results()
                        .flatMap(
                                match -> include
                                        .withText(requireNonNullElse(match.group(1), match.group(2))
                                                .strip())
                                        .identifier()
                                        .stream()))
                .distinct()
                .toList();
        if (ids.size() > 1) {
            throw new MalformedBodyException("the filter selects more than one tuple");
        }
        return new SimpleFilter(ids.isEmpty() ? null : ids.get(0));
    }

    public Body toBody() {
        Element binding = element("ns-binding").withAttribute("prefix", "pidf").withAttribute("urn", Presence.PIDF);
        Element include = element("include")
                .withText("//pidf:presence" + (tupleId == null ? "" : "/pidf:tuple[@id=\"" + tupleId + "\"]"));
        Element root = element("filter-set")
                .withChild(element("ns-bindings").withChild(binding))
                .withChild(element("filter")
                        .withAttribute("id", "1")
                        .withChild(element("what").withChild(include)));
        return XmlWriter.write(MEDIA_TYPE, root);
    }

    /** RFC 4661 3.4: a refresh can remove or disable a filter. */
    private static boolean isInForce(Element filter) {
        return !Set.of("true", "1").contains(filter.attributes().getOrDefault("remove", "false"))
                && !Set.of("false", "0").contains(filter.attributes().getOrDefault("enabled", "true"));
    }

    private static Element element(String localName) {
        return Element.named(name(localName));
    }

    private static QName name(String localName) {
        return new QName(NAMESPACE, localName);
    }
}
