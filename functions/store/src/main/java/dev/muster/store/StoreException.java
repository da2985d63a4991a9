package dev.muster.store;

/** The store failed. A write that ends this way may or may not have happened. */
public final class StoreException extends RuntimeException {
    public StoreException(String message) {
        super(message);
    }

    public StoreException(String message, Throwable cause) {
        super(message, cause);
    }
}
