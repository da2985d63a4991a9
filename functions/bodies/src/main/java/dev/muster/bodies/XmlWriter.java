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

/** Writes a document in UTF-8, with every namespace declared on its root. */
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
        var bytes = new ByteArrayOutputStream();
        try {
            XMLStreamWriter writer = FACTORY.createXMLStreamWriter(bytes, UTF_8.name());
            writer.writeStartDocument(UTF_8.name(), "1.0");
            write(writer, root, namespaces(root, new LinkedHashMap<>()));
            writer.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException("cannot write " + mediaType, e);
        }
        return new Body(mediaType, bytes.toByteArray());
    }

    private static void write(XMLStreamWriter writer, Element element, Map<String, String> namespaces)
            throws XMLStreamException {
        QName name = element.name();
        writer.writeStartElement(name.getPrefix(), name.getLocalPart(), name.getNamespaceURI());
        for (var namespace : namespaces.entrySet()) {
            writer.writeNamespace(namespace.getKey(), namespace.getValue());
        }
        for (var attribute : element.attributes().entrySet()) {
            writer.writeAttribute(attribute.getKey(), attribute.getValue());
        }
        if (!element.text().isEmpty()) {
            writer.writeCharacters(element.text());
        }
        for (Element child : element.children()) {
            write(writer, child, Map.of());
        }
        writer.writeEndElement();
    }

    private static Map<String, String> namespaces(Element element, Map<String, String> byPrefix) {
        byPrefix.put(element.name().getPrefix(), element.name().getNamespaceURI());
        element.children().forEach(child -> namespaces(child, byPrefix));
        return byPrefix;
    }
}
