package dev.muster.events;

/** The public service identities at which requests arrive. */
public enum Psi {
    /** Our own clients send here. */
    PARTICIPATING,
    /** Partners send here about our users. */
    TERMINATING,
    /** Partners send here about our groups. */
    CONTROLLING
}
