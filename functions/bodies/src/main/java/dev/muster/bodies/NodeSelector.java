package dev.muster.bodies;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The path to one element or attribute of an affiliation document (RFC 4825 6.3). */
public final class NodeSelector {
    private static final String NAME = "[\\w.-]++";
    private static final Pattern STEP = Pattern.compile("(?:(?<prefix>" + NAME + "):)?(?<name>\\*|" + NAME + ")"
            + "(?:\\[(?<position>[0-9]{1,9})])?"
            + "(?:\\[@(?<attribute>" + NAME + ")=(?<value>\"[^\"]*+\"|'[^']*+')])?(?:/(?=.)|$)");
    private static final Pattern LAST_ATTRIBUTE = Pattern.compile("@(" + NAME + ")");
    private static final Pattern BINDING = Pattern.compile("xmlns\\(\\s*+(" + NAME + ")\\s*+=\\s*+([^)]*+)\\)");

    /** Narrows the children of one element. */
    private interface Step extends UnaryOperator<Stream<Element>> {}

    private final List<Step> steps;
    private final @Nullable String attribute;

    private NodeSelector(List<Step> steps, @Nullable String attribute) {
        this.steps = steps;
        this.attribute = attribute;
    }

    /** Takes the path and the query, which binds prefixes (6.4), both without their percent-encoding. */
    static NodeSelector parse(String path, String query) {
        var namespaces = new HashMap<String, String>();
        BINDING.matcher(query)
                .results()
                .forEach(binding ->
                        namespaces.put(binding.group(1), binding.group(2).strip()));
        var steps = new ArrayList<Step>();
        Matcher step = STEP.matcher(path);
        int end = 0;
        while (step.region(end, path.length()).lookingAt()) {
            steps.add(step(step, namespaces));
            end = step.end();
        }
        Matcher last = LAST_ATTRIBUTE.matcher(path.substring(end));
        if (steps.isEmpty() || (end < path.length() && !last.matches())) {
            throw new MalformedBodyException("the node selector " + path + " does not name an element or an attribute");
        }
        return new NodeSelector(steps, end < path.length() ? last.group(1) : null);
    }

    boolean selectsAttribute() {
        return attribute != null;
    }

    /** Each step must leave exactly one element. */
    Optional<XcapNode> in(Element root) {
        Element found = root;
        List<Element> candidates = List.of(root);
        for (Step step : steps) {
            List<Element> matches = step.apply(candidates.stream()).toList();
            if (matches.size() != 1) {
                return Optional.empty();
            }
            found = matches.get(0);
            candidates = found.children();
        }
        return attribute == null || found.attributes().containsKey(attribute)
                ? Optional.of(new XcapNode(found, attribute))
                : Optional.empty();
    }

    private static Step step(Matcher step, Map<String, String> namespaces) {
        String prefix = step.group("prefix");
        String namespace = prefix == null ? ResourceLists.NAMESPACE : namespaces.get(prefix);
        if (namespace == null) {
            throw new MalformedBodyException("no xmlns() in the query binds the prefix " + prefix);
        }
        String name = step.group("name");
        Predicate<Element> named = element -> name.equals("*")
                || (name.equals(element.name().getLocalPart())
                        && namespace.equals(element.name().getNamespaceURI()));
        String attribute = step.group("attribute");
        String value = attribute == null ? "" : unquoted(step.group("value"));
        Predicate<Element> tested = element ->
                attribute == null || value.equals(element.attributes().get(attribute));
        if (step.group("position") == null) {
            return elements -> elements.filter(named).filter(tested);
        }
        int position = Integer.parseInt(step.group("position"));
        return elements -> elements.filter(named)
                .limit(position)
                .skip(Math.max(0, position - 1))
                .filter(tested);
    }

    private static String unquoted(String value) {
        return value.substring(1, value.length() - 1)
                .replace("&quot;", "\"")
                .replace("&apos;", "'")
                .replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&amp;", "&");
    }
}
