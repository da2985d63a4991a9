package dev.muster.cli;

import java.io.PrintWriter;
import java.io.StringWriter;

/** Runs a command in this process, and keeps what it prints. */
final class Terminal {
    final StringWriter out = new StringWriter();
    final StringWriter err = new StringWriter();

    int run(String... arguments) {
        return Muster.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(arguments);
    }
}
