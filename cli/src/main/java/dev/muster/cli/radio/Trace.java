package dev.muster.cli.radio;

/** Hears each request and response of a radio, in the order in which the radio sees them. */
public interface Trace {
    /**
     * One message.
     *
     * @param name the method or the status code
     * @param gist what it says, in a few words
     */
    void message(boolean outbound, String name, String gist);
}
