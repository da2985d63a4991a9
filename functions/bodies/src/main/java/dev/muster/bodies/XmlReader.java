package dev.muster.bodies;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import java.io.ByteArrayInputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import javax.xml.namespace.QName;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;

/** Reads XML from strangers: no DTD, no entities, and a bounded depth. */
final class XmlReader {
    private static final int MAX_DEPTH = 32;

    /** Room for the dynamic data of the largest group. */
    private static final long MAX_ELEMENTS = 60_000;

    private static final XMLInputFactory FACTORY = new WstxInputFactory();

    static {
        FACTORY.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        FACTORY.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        FACTORY.setProperty(XMLInputFactory.IS_COALESCING, true);
        FACTORY.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        FACTORY.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, MAX_DEPTH);
    }

    private XmlReader() {}

    static Element read(Part part) {
        try {
            XMLStreamReader reader = open(part);
            while (reader.next() != XMLStreamConstants.START_ELEMENT) {
                if (reader.getEventType() == XMLStreamConstants.DTD) {
                    throw new MalformedBodyException(part.body().type() + " must not have a DOCTYPE");
                }
            }
            Element root = element(reader, new AtomicLong());
            while (reader.hasNext()) {
                reader.next(); // Fails on anything but comments and white space.
            }
            return root;
        } catch (XMLStreamException e) {
            throw new MalformedBodyException(part.body().type() + " is not well-formed XML" + cause(e), e);
        }
    }

    /** RFC 7303 3.2: a byte-order mark outranks the charset parameter, which outranks the XML declaration. */
    private static XMLStreamReader open(Part part) throws XMLStreamException {
        byte[] content = part.body().content();
        int start = 0;
        // A declaration must come first, but senders leave blank lines before it.
        while (start + 1 < content.length && Character.isWhitespace(content[start]) && content[start + 1] != 0) {
            start++;
        }
        var bytes = new ByteArrayInputStream(content, start, content.length - start);
        boolean marked = Set.of(0xEF, 0xFE, 0xFF).contains(Byte.toUnsignedInt(content[start]));
        if (part.charset() == null || marked) {
            return FACTORY.createXMLStreamReader(bytes);
        }
        return FACTORY.createXMLStreamReader(
                new InputStreamReader(bytes, charset(part.charset()).newDecoder()));
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new MalformedBodyException("the charset " + name + " is unknown", e);
        }
    }

    private static Element element(XMLStreamReader reader, AtomicLong count) throws XMLStreamException {
        if (count.incrementAndGet() > MAX_ELEMENTS) {
            throw new MalformedBodyException("a document may have at most " + MAX_ELEMENTS + " elements");
        }
        QName name = reader.getName();
        var attributes = new HashMap<String, String>();
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            if (reader.getAttributeName(i).getNamespaceURI().isEmpty()) {
                attributes.put(
                        reader.getAttributeLocalName(i),
                        reader.getAttributeValue(i).strip());
            }
        }
        var children = new ArrayList<Element>();
        var text = new StringBuilder();
        while (reader.next() != XMLStreamConstants.END_ELEMENT) {
            if (reader.isStartElement()) {
                children.add(element(reader, count));
            } else if (reader.isCharacters()) {
                text.append(reader.getText());
            }
        }
        return new Element(
                name,
                Map.copyOf(attributes),
                List.copyOf(children),
                text.toString().strip());
    }

    private static String cause(XMLStreamException e) {
        Location where = e.getLocation();
        String what = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
        return (where == null ? "" : " at line " + where.getLineNumber() + ", column " + where.getColumnNumber()) + ": "
                + what;
    }
}
