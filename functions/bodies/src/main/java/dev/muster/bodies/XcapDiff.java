package dev.muster.bodies;

import dev.muster.events.Body;
import java.util.List;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** Says which documents have changed, and what selected nodes now are, without patches (RFC 5874). */
public record XcapDiff(String root, List<Entry> entries) {
    public static final String MEDIA_TYPE = "application/xcap-diff+xml";

    private static final String NAMESPACE = "urn:ietf:params:xml:ns:xcap-diff";
    private static final QName ROOT = new QName(NAMESPACE, "xcap-diff");
    private static final QName DOCUMENT = new QName(NAMESPACE, "document");
    private static final QName ELEMENT = new QName(NAMESPACE, "element");
    private static final QName ATTRIBUTE = new QName(NAMESPACE, "attribute");

    public sealed interface Entry {
        String selector();
    }

    /** A first report has no previous tag, and a removal no new one. */
    public record Document(
            String selector,
            @Nullable String previousEtag,
            @Nullable String newEtag) implements Entry {}

    /** Without content, the node no longer exists. */
    public record Node(String selector, Optional<XcapNode> content) implements Entry {}

    static XcapDiff from(Element root) {
        List<Entry> entries = root.requireNamed(ROOT).children().stream()
                .filter(child -> child.name().equals(DOCUMENT) || child.name().equals(ELEMENT))
                .map(XcapDiff::entry)
                .toList();
        return new XcapDiff(root.attributes().getOrDefault("xcap-root", ""), entries);
    }

    public Body toBody() {
        return XmlWriter.write(
                MEDIA_TYPE,
                Element.named(ROOT)
                        .withAttribute("xcap-root", root)
                        .withChildren(entries.stream().map(XcapDiff::element)));
    }

    private static Entry entry(Element element) {
        String selector = element.attributes().getOrDefault("sel", "");
        return element.name().equals(DOCUMENT)
                ? new Document(
                        selector,
                        element.identifier("previous-etag").orElse(null),
                        element.identifier("new-etag").orElse(null))
                : new Node(selector, element.children().stream().findFirst().map(child -> new XcapNode(child, null)));
    }

    private static Element element(Entry entry) {
        if (entry instanceof Document document) {
            return Element.named(DOCUMENT)
                    .withAttribute("sel", document.selector())
                    .withAttribute("previous-etag", document.previousEtag())
                    .withAttribute("new-etag", document.newEtag());
        }
        boolean attribute = XcapSelector.parse(entry.selector())
                .node()
                .filter(NodeSelector::selectsAttribute)
                .isPresent();
        Element report = Element.named(attribute ? ATTRIBUTE : ELEMENT).withAttribute("sel", entry.selector());
        return ((Node) entry)
                .content()
                .map(node -> node.inside(report))
                .orElse(report.withAttribute("exists", "false"));
    }
}
