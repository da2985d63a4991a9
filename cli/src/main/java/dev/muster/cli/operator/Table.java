package dev.muster.cli.operator;

import static java.util.stream.Collectors.joining;

import dev.muster.events.Text;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Columns for people. One that is empty throughout is left out. */
final class Table {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss").withZone(ZoneId.systemDefault());

    private final List<List<String>> rows = new ArrayList<>();

    Table(String... headings) {
        rows.add(List.of(headings));
    }

    static String time(Instant at) {
        return TIME.format(at);
    }

    void add(@Nullable Object... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> cell == null
                        ? ""
                        : cell instanceof Instant at ? time(at) : Text.printable(cell.toString(), 1_000))
                .toList());
    }

    void print(PrintWriter out, String ifEmpty) {
        if (rows.size() == 1) {
            out.println(ifEmpty);
            return;
        }
        List<Integer> used = IntStream.range(0, rows.get(0).size())
                .filter(i -> rows.stream().skip(1).anyMatch(row -> !row.get(i).isEmpty()))
                .boxed()
                .toList();
        String format = used.stream()
                .map(i -> "%" + (i + 1) + "$-"
                        + rows.stream()
                                .mapToInt(row -> row.get(i).length())
                                .max()
                                .orElseThrow() + "s")
                .collect(joining("  "));
        rows.forEach(row -> out.println(String.format(format, row.toArray()).stripTrailing()));
    }
}
