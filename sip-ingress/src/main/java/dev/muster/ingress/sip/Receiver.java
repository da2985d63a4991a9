package dev.muster.ingress.sip;

import dev.muster.events.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes each message that a socket has read. */
interface Receiver {
    Logger LOG = LoggerFactory.getLogger(Receiver.class);

    void receive(RawMessage message, Link link) throws MalformedMessageException;

    static void reject(RawMessage message, MalformedMessageException cause, Link link) {
        message.rejection(cause).ifPresent(response -> {
            LOG.info("a request from {}: {} {}", link.hop(), cause.status(), Text.loggable(cause.reason(), 300));
            link.write(response);
        });
    }
}
