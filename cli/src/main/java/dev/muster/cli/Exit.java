package dev.muster.cli;

/** How a command ended. */
public enum Exit {
    DONE(0),
    FAILED(1),
    USAGE(2),
    REFUSED(3),
    NO_ANSWER(4),
    PARTLY_DONE(5);

    private final int code;

    Exit(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }
}
