package dev.muster.cli.demo;

import dev.muster.cli.radio.Trace;
import java.io.PrintWriter;
import java.util.List;

/** Prints messages as a ladder diagram, with a rail for each radio and one for the server. */
final class Ladder {
    private static final int RAIL_GAP = 10;
    private static final int LABEL_ROOM = 8;
    private static final int MARGIN = 4;

    private final PrintWriter out;
    private final List<String> radios;

    Ladder(PrintWriter out, List<String> radios) {
        this.out = out;
        this.radios = radios;
    }

    synchronized void scene(String title) {
        var names = new StringBuilder(" ".repeat(serverColumn() + RAIL_GAP));
        for (String radio : radios) {
            centre(names, column(radio), radio);
        }
        centre(names, serverColumn(), "Muster");
        out.println();
        out.println(title);
        out.println();
        out.println(names.toString().stripTrailing());
    }

    synchronized void serverEvent(String text) {
        out.println(rails().replace(serverColumn(), serverColumn() + 1, "*") + "  " + text);
    }

    Trace traceOf(String radio) {
        return (outbound, name, gist) -> arrow(radio, outbound, name, gist);
    }

    private synchronized void arrow(String radio, boolean outbound, String name, String gist) {
        int from = column(radio) + 1;
        String start = (outbound ? "-- " : "<- ") + name + " ";
        String arrow = start + "-".repeat(serverColumn() - from - start.length() - 1) + (outbound ? ">" : "-");
        out.println((rails().replace(from, serverColumn(), arrow) + "  " + gist).stripTrailing());
    }

    private StringBuilder rails() {
        var line = new StringBuilder(" ".repeat(serverColumn()) + "|");
        radios.forEach(radio -> line.setCharAt(column(radio), '|'));
        return line;
    }

    private int column(String radio) {
        return MARGIN + radios.indexOf(radio) * RAIL_GAP;
    }

    private int serverColumn() {
        return MARGIN + radios.size() * RAIL_GAP + LABEL_ROOM;
    }

    private static void centre(StringBuilder line, int column, String name) {
        int start = Math.max(0, column - name.length() / 2);
        line.replace(start, start + name.length(), name);
    }
}
