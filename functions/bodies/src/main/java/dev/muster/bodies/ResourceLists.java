package dev.muster.bodies;

import dev.muster.events.Body;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** The entries of a resource list (RFC 4826): the recipients of a MESSAGE, or what a subscription is to. */
public record ResourceLists(List<String> uris) {
    public static final String MEDIA_TYPE = "application/resource-lists+xml";

    static final String NAMESPACE = "urn:ietf:params:xml:ns:resource-lists";
    static final QName ROOT = new QName(NAMESPACE, "resource-lists");
    static final QName LIST = new QName(NAMESPACE, "list");

    private static final QName ENTRY = new QName(NAMESPACE, "entry");
    private static final Set<QName> REFERENCES =
            Set.of(new QName(NAMESPACE, "entry-ref"), new QName(NAMESPACE, "external"));

    /** Room for two IDs and the path around them. */
    private static final int MAX_URI_BYTES = 3 * Element.MAX_IDENTIFIER_BYTES;

    static ResourceLists from(Element root) {
        return new ResourceLists(root.requireNamed(ROOT)
                .all(LIST)
                .flatMap(ResourceLists::entries)
                .distinct()
                .toList());
    }

    public Body toBody() {
        Stream<Element> entries = uris.stream().map(uri -> Element.named(ENTRY).withAttribute("uri", uri));
        return XmlWriter.write(
                MEDIA_TYPE, Element.named(ROOT).withChild(Element.named(LIST).withChildren(entries)));
    }

    private static Stream<String> entries(Element element) {
        if (REFERENCES.contains(element.name())) {
            // To ignore it would leave out people whom the sender means to reach.
            throw new MalformedBodyException(
                    "<" + element.name().getLocalPart() + "> is not supported; list each <entry> itself");
        }
        if (element.name().equals(ENTRY)) {
            return Stream.of(element.required("uri", MAX_URI_BYTES));
        }
        return element.name().equals(LIST)
                ? element.children().stream().flatMap(ResourceLists::entries)
                : Stream.empty();
    }
}
