package dev.muster.configuration;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.muster.events.Text;
import dev.muster.events.Uri;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Imports rosters: a row for each user, or several. Together, a user's rows name all of the user's groups. */
final class RosterSheets {
    /** What a spreadsheet makes of a long number. */
    private static final Pattern MANGLED = Pattern.compile("[0-9]+[.,][0-9]+(E\\+[0-9]+)?|#[A-Z/0]+[!?]?|#+");

    private final EditedFile draft;
    private final Findings findings;
    private final Map<Uri, Map<Column, Located<List<String>>>> users = new LinkedHashMap<>();
    private final Map<Uri, Set<Uri>> groupsOf = new HashMap<>();

    RosterSheets(EditedFile draft, Findings findings) {
        this.draft = draft;
        this.findings = findings;
    }

    void read(Path file, String text) {
        Sheet.read(file, text, RosterSheets::score, findings)
                .ifPresentOrElse(
                        sheet -> {
                            Map<Integer, Column> columns = columns(sheet.header());
                            sheet.rows().forEach(row -> read(row, sheet.header().value(), columns));
                            if (sheet.rows().isEmpty()) {
                                findings.mistake(sheet.header().place(), "there are no rows below this header");
                            }
                        },
                        () -> findings.mistake(
                                Place.line(file, 1),
                                "found no header row; expected one with a column called ID, User or MCPTT ID"));
    }

    void finish() {
        draft.removeMembers(
                (group, user) -> !groupsOf.getOrDefault(user, Set.of(group)).contains(group));
        users.forEach((user, cells) -> cells.forEach((column, cell) -> {
            if (column.kind == Column.Kind.LIST) {
                draft.setUser(
                        user,
                        column.key(),
                        cell.value().stream()
                                .map(name -> idIn(column, name).toString())
                                .distinct()
                                .toList(),
                        cell.place());
            } else if (!draft.isPartners(user) || column == Column.NAME) {
                draft.setUser(user, column.key(), cell.value().get(0), cell.place());
            }
        }));
    }

    private static int score(List<String> row) {
        List<Column> known =
                row.stream().flatMap(cell -> Column.headed(cell).stream()).toList();
        return known.contains(Column.ID) ? known.size() : 0;
    }

    private Map<Integer, Column> columns(Located<List<String>> header) {
        List<String> headings = header.value();
        var columns = new LinkedHashMap<Integer, Column>();
        var ignored = new ArrayList<String>();
        for (int i = 0; i < headings.size(); i++) {
            String heading = headings.get(i);
            Optional<Column> column = Column.headed(heading)
                    .filter(known -> known.kind == Column.Kind.LIST
                            || headings.stream()
                                    .mapToInt(known::rankOf)
                                    .filter(rank -> rank >= 0)
                                    .allMatch(rank -> rank >= known.rankOf(heading)));
            if (column.isPresent() && column.get().kind != Column.Kind.LIST && columns.containsValue(column.get())) {
                findings.mistake(header.place(), "there are two columns called " + quoted(heading));
            } else if (column.isPresent()) {
                columns.put(i, column.get());
            } else if (!heading.isEmpty()) {
                ignored.add(quoted(heading));
            }
        }
        if (!ignored.isEmpty()) {
            findings.warning(header.place(), "these columns are ignored: " + String.join(", ", ignored));
        }
        return columns;
    }

    private void read(Located<List<String>> row, List<String> headings, Map<Integer, Column> columns) {
        Place place = row.place();
        var cells = new EnumMap<Column, List<String>>(Column.class);
        columns.forEach((i, column) -> cells.computeIfAbsent(column, unused -> new ArrayList<>())
                .addAll(column.valuesIn(i < row.value().size() ? row.value().get(i) : "")));
        String name = String.join("", requireNonNull(cells.remove(Column.ID)));
        if (!row.value().stream().skip(headings.size()).allMatch(String::isEmpty)) {
            findings.mistake(place, "this row has more cells than the header; a list within a cell must be in quotes");
        } else if (name.isEmpty()) {
            findings.mistake(place, "this row has no ID");
        } else if (MANGLED.matcher(name).matches()) {
            findings.mistake(
                    place, "the ID " + quoted(name) + " looks like a spreadsheet's doing; format the column as text");
        } else if (Form.SIP_URI.parse().apply(draft.id(name).toString()).isEmpty()) {
            findings.mistake(place, "expected an ID such as ann or sip:ann@example.org, found " + quoted(name));
        } else {
            add(draft.id(name), cells, place);
        }
    }

    private void add(Uri user, Map<Column, List<String>> cells, Place place) {
        draft.mention(user, place);
        Optional.ofNullable(cells.remove(Column.GROUPS)).ifPresent(names -> join(user, names, place));
        String fullName = Stream.of(Column.FIRST_NAME, Column.LAST_NAME)
                .flatMap(part -> Stream.ofNullable(cells.remove(part)))
                .flatMap(List::stream)
                .collect(joining(" "));
        if (!fullName.isEmpty() && cells.getOrDefault(Column.NAME, List.of()).isEmpty()) {
            cells.put(Column.NAME, List.of(fullName));
        }
        Map<Column, Located<List<String>>> known = users.computeIfAbsent(user, unused -> new EnumMap<>(Column.class));
        cells.forEach((column, values) -> {
            Located<List<String>> earlier =
                    values.isEmpty() ? null : known.putIfAbsent(column, new Located<>(values, place));
            if (earlier != null && !earlier.value().equals(values)) {
                findings.mistake(
                        place,
                        user + " has another " + column.key() + " at "
                                + earlier.place().file() + ":" + earlier.place().line());
            }
        });
    }

    private void join(Uri user, List<String> names, Place place) {
        Set<Uri> listed = groupsOf.computeIfAbsent(user, unused -> new HashSet<>());
        for (String name : names) {
            Uri group = draft.groupId(name);
            if (draft.isPartners(group)) {
                findings.warning(place, group + " is a partner's, so only the partner can add members");
            } else {
                if (draft.addGroup(group, place) && !name.contains("@") && !group.equals(draft.id(name))) {
                    draft.setGroup(group, "name", name, place);
                }
                draft.addMember(group, user, place);
                listed.add(group);
            }
        }
    }

    private Uri idIn(Column column, String name) {
        if (column == Column.PUBLIC_IDENTITIES && name.startsWith("+")) {
            return Uri.of("tel:" + name.replace(" ", ""));
        }
        return column == Column.IMPLICIT_AFFILIATIONS ? draft.groupId(name) : draft.id(name);
    }

    private static String quoted(String text) {
        return "\"" + Text.printable(text, 80) + "\"";
    }
}
