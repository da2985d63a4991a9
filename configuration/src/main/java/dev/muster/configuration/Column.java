package dev.muster.configuration;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The columns of a roster. Each but the first four sets the user's key of the same name. */
enum Column {
    ID(Kind.TEXT, "mcptt id", "mcptt user id", "sip uri", "user id", "id", "user", "user name", "uri", "radio id"),
    GROUPS(Kind.LIST, "group", "talkgroups", "talkgroup", "group id", "member of"),
    FIRST_NAME(Kind.TEXT, "given name", "forename"),
    LAST_NAME(Kind.TEXT, "surname", "family name"),
    NAME(Kind.TEXT, "name", "display name", "full name", "alias"),
    PASSWORD(Kind.TEXT),
    PUBLIC_IDENTITIES(Kind.LIST, "public identity", "public user identity", "impu"),
    IMPLICIT_AFFILIATIONS(Kind.LIST, "implicit affiliation"),
    MAY_WATCH(Kind.LIST),
    MAY_RECOMMEND(Kind.LIST),
    MAY_AFFILIATE(Kind.LIST),
    MAX_AFFILIATIONS(Kind.NUMBER, "n2"),
    MAX_SESSIONS(Kind.NUMBER, "n6"),
    MAX_AUTHORISATIONS(Kind.NUMBER, "max authorizations"),
    MAX_FLOOR_PRIORITY(Kind.NUMBER),
    CHAT(Kind.FLAG),
    GROUP_DATA(Kind.FLAG),
    EMERGENCY(Kind.FLAG),
    CANCEL_EMERGENCY(Kind.FLAG);

    enum Kind {
        TEXT,
        LIST,
        NUMBER,
        FLAG
    }

    final Kind kind;
    /** The likeliest first. */
    private final String headings;

    Column(Kind kind, String... headings) {
        this.kind = kind;
        this.headings = Stream.concat(Stream.of(headings), Stream.of(name()))
                .map(Column::folded)
                .collect(joining(" ", " ", " "));
    }

    static Optional<Column> headed(String heading) {
        return Stream.of(values()).filter(column -> column.rankOf(heading) >= 0).findFirst();
    }

    /** Lower for a likelier heading, and negative for none of this column's. A list may be spread over "Group 1", "Group 2" and so on. */
    int rankOf(String heading) {
        return headings.indexOf(
                " " + (kind == Kind.LIST ? folded(heading).replaceAll("[0-9]+$", "") : folded(heading)) + " ");
    }

    String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The values in a cell, as the YAML file spells them. */
    List<String> valuesIn(String cell) {
        Stream<String> values = switch (kind) {
            case TEXT -> Stream.of(cell);
            case LIST ->
                Pattern.compile("[;,|\\r\\n]|\\s(?=(?i:sips?|tel):)")
                        .splitAsStream(cell)
                        .map(String::strip);
            case NUMBER -> Stream.of(cell.replaceAll("[.,]00?$|^0+(?=[0-9])", ""));
            case FLAG ->
                Stream.of(cell.replaceAll("(?i)^[1xy]$", "true")
                        .replaceAll("(?i)^[0n]$", "false")
                        .toLowerCase(Locale.ROOT));
        };
        return values.filter(value -> !value.isEmpty()).toList();
    }

    private static String folded(String heading) {
        return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
