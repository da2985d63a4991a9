package dev.muster.events;

import java.util.function.Supplier;
import org.slf4j.MDC;

/** Puts the Call-ID and the function on each line that is logged meanwhile. */
public final class LogContext {
    private static final String CALL_ID = "callId";
    private static final String FUNCTION = "function";

    private LogContext() {}

    public static void about(Incoming incoming, Runnable logging) {
        MDC.put(CALL_ID, incoming.loggableCallId());
        try {
            logging.run();
        } finally {
            MDC.remove(CALL_ID);
        }
    }

    public static <T> T within(FunctionName function, Event event, Supplier<T> work) {
        MDC.put(FUNCTION, function.label());
        event.sipRequest().ifPresent(incoming -> MDC.put(CALL_ID, incoming.loggableCallId()));
        try {
            return work.get();
        } finally {
            MDC.remove(CALL_ID);
            MDC.remove(FUNCTION);
        }
    }
}
