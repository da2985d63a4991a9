package dev.muster.bodies;

import dev.muster.events.Body;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * A request to affiliate and de-affiliate (TS 24.379 F.4).
 *
 * @param user the MCPTT ID to all of whose clients it applies
 * @param client the public user identity of the one client to which it applies
 * @param released whether it has the namespace of the release; the draft has none
 */
public record CommandList(
        List<String> affiliate,
        List<String> deaffiliate,
        @Nullable String user,
        @Nullable String client,
        boolean released) {
    public static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-affiliation-command+xml";

    private static final String NAMESPACE = "urn:3gpp:ns:affiliationCommand:1.0";
    private static final String ROOT = "command-list";
    private static final String AFFILIATE = "affiliate";
    private static final String DEAFFILIATE = "de-affiliate";
    private static final String GROUP = "group";

    static CommandList from(Element root) {
        boolean released = !root.name().getNamespaceURI().isEmpty();
        root.requireNamed(name(ROOT, released));
        return new CommandList(
                groups(root, AFFILIATE, released),
                groups(root, DEAFFILIATE, released),
                root.identifier("user").orElse(null),
                root.identifier("client").orElse(null),
                released);
    }

    public CommandList asReleased() {
        return new CommandList(affiliate, deaffiliate, user, client, true);
    }

    public Body toBody() {
        return XmlWriter.write(
                MEDIA_TYPE,
                Element.named(name(ROOT, released))
                        .withAttribute("user", user)
                        .withAttribute("client", client)
                        .withChildren(element(AFFILIATE, affiliate))
                        .withChildren(element(DEAFFILIATE, deaffiliate)));
    }

    /** The draft's prose calls each list by the name of its type, so that is accepted too. */
    private static List<String> groups(Element root, String list, boolean released) {
        return Stream.of(list, list + "-command")
                .flatMap(spelling -> root.all(name(spelling, released)))
                .flatMap(element -> element.all(name(GROUP, released)))
                .map(group -> group.identifier().orElseThrow(() -> new MalformedBodyException("a <group> is empty")))
                .toList();
    }

    private Stream<Element> element(String list, List<String> groups) {
        Stream<Element> children = groups.stream().map(Element.named(name(GROUP, released))::withText);
        return groups.isEmpty()
                ? Stream.empty()
                : Stream.of(Element.named(name(list, released)).withChildren(children));
    }

    private static QName name(String localName, boolean released) {
        return new QName(released ? NAMESPACE : "", localName);
    }
}
