package dev.muster.procedures.chat;

/** One of a session's two dialogs. */
enum Side {
    /** With whoever sent the INVITE. */
    NEAR,
    /** With the partner that hosts the call. */
    FAR;

    Side other() {
        return this == NEAR ? FAR : NEAR;
    }
}
