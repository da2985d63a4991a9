package dev.muster.configuration;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.muster.events.Text;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** An element of an imported document, with its line. Names are local ones, since the namespaces differ between releases. */
record XmlElement(String name, Map<String, String> attributes, List<XmlElement> children, String text, Place place) {
    private static final int MAX_DEPTH = 32;

    static XmlElement read(Path file, byte[] bytes) throws ConfigurationException {
        XMLInputFactory factory = XMLInputFactory.newFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        int start = 0;
        // A declaration must come first, but editors leave blank lines before it.
        while (start + 1 < bytes.length && Character.isWhitespace(bytes[start]) && bytes[start + 1] != 0) {
            start++;
        }
        int skipped = TextFile.lineOfEnd(new String(bytes, 0, start, US_ASCII)) - 1;
        try {
            XMLStreamReader reader =
                    factory.createXMLStreamReader(new ByteArrayInputStream(bytes, start, bytes.length - start));
            while (reader.next() != XMLStreamConstants.START_ELEMENT) {
                if (reader.getEventType() == XMLStreamConstants.DTD) {
                    throw new XMLStreamException("it must not have a DOCTYPE");
                }
            }
            XmlElement root = element(reader, line -> Place.line(file, line + skipped), 1);
            while (reader.hasNext()) {
                reader.next();
            }
            return root;
        } catch (XMLStreamException | RuntimeException e) {
            int line = e instanceof XMLStreamException known && known.getLocation() != null
                    ? known.getLocation().getLineNumber()
                    : 1;
            throw new ConfigurationException(Place.line(file, line + skipped)
                    .saying("this is not well-formed XML: "
                            + Text.printable(
                                    String.valueOf(e.getMessage())
                                            .lines()
                                            .findFirst()
                                            .orElse(""),
                                    200)));
        }
    }

    /** The elements of this name at any depth, this one included. */
    Stream<XmlElement> find(String wanted) {
        return name.equals(wanted) ? Stream.of(this) : children.stream().flatMap(child -> child.find(wanted));
    }

    Optional<XmlElement> first(String wanted) {
        return find(wanted).findFirst();
    }

    Optional<XmlElement> child(String wanted) {
        return children.stream().filter(child -> child.name.equals(wanted)).findFirst();
    }

    Optional<String> attribute(String wanted) {
        return Optional.ofNullable(attributes.get(wanted)).filter(value -> !value.isEmpty());
    }

    private static XmlElement element(XMLStreamReader reader, IntFunction<Place> placeOf, int depth)
            throws XMLStreamException {
        if (depth > MAX_DEPTH) {
            throw new XMLStreamException("it is nested more than " + MAX_DEPTH + " deep", reader.getLocation());
        }
        String name = reader.getLocalName();
        Place place = placeOf.apply(reader.getLocation().getLineNumber());
        var attributes = new HashMap<String, String>();
        IntStream.range(0, reader.getAttributeCount())
                .forEach(i -> attributes.put(
                        reader.getAttributeLocalName(i),
                        reader.getAttributeValue(i).strip()));
        var children = new ArrayList<XmlElement>();
        var text = new StringBuilder();
        while (reader.next() != XMLStreamConstants.END_ELEMENT) {
            if (reader.isStartElement()) {
                children.add(element(reader, placeOf, depth + 1));
            } else if (reader.isCharacters() || reader.getEventType() == XMLStreamConstants.CDATA) {
                text.append(reader.getText());
            }
        }
        return new XmlElement(name, attributes, children, text.toString().strip(), place);
    }
}
