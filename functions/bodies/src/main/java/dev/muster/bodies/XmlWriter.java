package dev.muster.bodies;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ctc.wstx.api.InvalidCharHandler;
import com.ctc.wstx.api.WstxOutputProperties;
import com.ctc.wstx.stax.WstxOutputFactory;
import dev.muster.events.Body;
import java.io.ByteArrayOutputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes a document in UTF-8, with each prefix declared on its root. */
final class XmlWriter {
    private static final XMLOutputFactory FACTORY = new WstxOutputFactory();

    static {
        FACTORY.setProperty(WstxOutputProperties.P_USE_DOUBLE_QUOTES_IN_XML_DECL, true);
        // XML 1.1 lets a sender store characters that 1.0 cannot carry. They must not stop a NOTIFY.
        FACTORY.setProperty(
                WstxOutputProperties.P_OUTPUT_INVALID_CHAR_HANDLER, new InvalidCharHandler.ReplacingHandler('?'));
    }

    private XmlWriter() {}

    static Body write(String mediaType, Element root) {
        return write(mediaType, root, true);
    }

    /** One element, without an XML declaration. */
    static Body fragment(String mediaType, Element root) {
        return write(mediaType, root, false);
    }

    private static Body write(String mediaType, Element root, boolean declared) {
        var bytes = new ByteArrayOutputStream();
        try {
            XMLStreamWriter writer = FACTORY.createXMLStreamWriter(bytes, UTF_8.name());
            if (declared) {
                writer.writeStartDocument(UTF_8.name(), "1.0");
            }
            write(writer, root, prefixes(root, new LinkedHashMap<>()), "");
            writer.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException("cannot write " + mediaType, e);
        }
        return new Body(mediaType, bytes.toByteArray());
    }

    private static void write(
            XMLStreamWriter writer, Element element, Map<String, String> prefixes, String outerDefault)
            throws XMLStreamException {
        QName name = element.name();
        writer.writeStartElement(name.getPrefix(), name.getLocalPart(), name.getNamespaceURI());
        String defaultNamespace = name.getPrefix().isEmpty() ? name.getNamespaceURI() : outerDefault;
        if (!defaultNamespace.equals(outerDefault)) {
            writer.writeDefaultNamespace(defaultNamespace);
        }
        for (var prefix : prefixes.entrySet()) {
            writer.writeNamespace(prefix.getKey(), prefix.getValue());
        }
        for (var attribute : element.attributes().entrySet()) {
            writer.writeAttribute(attribute.getKey(), attribute.getValue());
        }
        if (!element.text().isEmpty()) {
            writer.writeCharacters(element.text());
        }
        for (Element child : element.children()) {
            write(writer, child, Map.of(), defaultNamespace);
        }
        writer.writeEndElement();
    }

    private static Map<String, String> prefixes(Element element, Map<String, String> found) {
        if (!element.name().getPrefix().isEmpty()) {
            found.put(element.name().getPrefix(), element.name().getNamespaceURI());
        }
        element.children().forEach(child -> prefixes(child, found));
        return found;
    }
}
