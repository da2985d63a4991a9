package dev.muster.bodies;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.events.Body;
import org.jspecify.annotations.Nullable;

/** An element of a document, or the value of one of its attributes. */
public final class XcapNode {
    private final Element element;
    private final @Nullable String attribute;

    XcapNode(Element element, @Nullable String attribute) {
        this.element = element;
        this.attribute = attribute;
    }

    /** As a GET returns it (RFC 4825 7.6 and 7.9). */
    public Body toBody() {
        return attribute == null
                ? XmlWriter.fragment("application/xcap-el+xml", element)
                : new Body("application/xcap-att+xml", quoted(value(attribute)).getBytes(UTF_8));
    }

    /** Reads it as one client's element. */
    public AffiliationDocument asClient() {
        return AffiliationDocument.from(element);
    }

    /** Makes it the content of an xcap-diff report. */
    Element inside(Element report) {
        return attribute == null ? report.withChild(element) : report.withText(value(attribute));
    }

    private String value(String name) {
        return element.attributes().getOrDefault(name, "");
    }

    private static String quoted(String value) {
        return '"' + value.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;") + '"';
    }
}
