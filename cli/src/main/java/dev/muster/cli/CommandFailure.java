package dev.muster.cli;

/** A command cannot go on, for a reason that one line tells the user. */
public final class CommandFailure extends RuntimeException {
    public CommandFailure(String line) {
        super(line);
    }

    public CommandFailure(String line, Throwable cause) {
        super(line, cause);
    }
}
