package dev.muster.ingress;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Event;
import dev.muster.events.FunctionName;
import dev.muster.events.Headers;
import dev.muster.events.Hop;
import dev.muster.events.Response;
import dev.muster.events.Transport;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes an XCAP GET to its function. The HTTP server bounds how many are open. */
final class Documents {
    private static final Logger LOG = LoggerFactory.getLogger(Documents.class);

    private final Trust trust;
    private final Calls calls;
    private final String warnAgent;

    Documents(Trust trust, Calls calls, String warnAgent) {
        this.trust = trust;
        this.calls = calls;
        this.warnAgent = warnAgent;
    }

    void get(InetSocketAddress from, String selector, Headers headers, Consumer<Response> done) {
        var source = new Hop(Transport.TCP, from.getAddress().getHostAddress(), from.getPort());
        var get = new Event.XcapGet(
                selector, trust.senderAt(from.getAddress(), source, source.hostPort(), null), headers);
        if (!trust.believes(from.getAddress())) {
            String reason = source.host() + " is neither a trusted peer nor a partner";
            LOG.info(get.logLine(403, reason));
            done.accept(Response.of(403).withWarning(warnAgent, reason));
            return;
        }
        calls.invoke(
                FunctionName.AFFILIATION_WATCH,
                get,
                outcome -> done.accept(requireNonNullElse(outcome.response(), Exchanges.UNAVAILABLE)),
                cause -> {
                    LOG.warn(get.logLine(503, cause));
                    done.accept(
                            Exchanges.UNAVAILABLE.withWarning(warnAgent, "the request could not be served just now"));
                });
    }
}
