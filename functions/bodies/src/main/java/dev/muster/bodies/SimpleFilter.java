package dev.muster.bodies;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Body;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * A filter on a presence subscription (TS 24.379 9.3.2). Its expressions are recognised, not evaluated: as XPath, some
 * that the specification prescribes select nothing.
 *
 * @param tupleId the one tuple that it selects, a client or a user; none if it selects something else
 * @param items of a group's dynamic data, as far as it names any
 */
public record SimpleFilter(@Nullable String tupleId, List<Item> items) {
    public static final String MEDIA_TYPE = "application/simple-filter+xml";

    private static final String NAMESPACE = "urn:ietf:params:xml:ns:simple-filter";
    private static final Pattern TUPLE_BY_ID = Pattern.compile(
            "[/:]\\s*+tuple\\s*+\\[\\s*+@(?:[\\w.-]++:)?id\\s*+=\\s*+(?:\"([^\"]++)\"|'([^']++)')\\s*+]");

    /** An item of group dynamic data, and the local name by which an expression is known to select it. */
    public enum Item {
        AFFILIATION("affiliation"),
        GROUP_STATUS("groupStatus"),
        GROUP_BROADCAST_ALIAS("groupBroadcastAlias"),
        GROUP_REGROUP_ALIAS("groupRegroupAlias"),
        GROUP_CALL_ONGOING("groupCallOngoing");

        private final Pattern step;

        Item(String localName) {
            step = Pattern.compile("[/:@]\\s*+" + localName + "\\b");
        }
    }

    public static SimpleFilter selecting(String tupleId) {
        return new SimpleFilter(tupleId, List.of());
    }

    static SimpleFilter from(Element root) {
        List<Element> includes = root.requireNamed(name("filter-set"))
                .all(name("filter"))
                .filter(SimpleFilter::isInForce)
                .flatMap(filter -> filter.all(name("what")))
                .flatMap(what -> what.all(name("include")))
                .toList();
        List<String> ids = includes.stream()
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
        List<Item> items = Stream.of(Item.values())
                .filter(item -> includes.stream()
                        .anyMatch(include -> item.step.matcher(include.text()).find()))
                .toList();
        return ids.isEmpty() ? new SimpleFilter(null, items) : selecting(ids.get(0));
    }

    /** A filter for a user always selects a tuple. */
    public boolean asksForGroupData() {
        return tupleId == null;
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
