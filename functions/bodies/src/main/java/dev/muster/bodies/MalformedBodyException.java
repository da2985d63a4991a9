package dev.muster.bodies;

/** A body cannot be read. The message names the cause, in words fit for the sender. */
public final class MalformedBodyException extends RuntimeException {
    MalformedBodyException(String message) {
        super(message);
    }

    MalformedBodyException(String message, Throwable cause) {
        super(message, cause);
    }
}
