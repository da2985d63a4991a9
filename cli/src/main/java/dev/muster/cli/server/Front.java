package dev.muster.cli.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.muster.cli.CommandFailure;
import dev.muster.cli.StopSignal;
import dev.muster.configuration.Configuration;
import dev.muster.events.Caller;
import dev.muster.events.IngressId;
import dev.muster.events.Psi;
import dev.muster.ingress.Contacts;
import dev.muster.ingress.Functions;
import dev.muster.ingress.Ingress;
import dev.muster.ingress.RoutingTable;
import dev.muster.ingress.Trust;
import dev.muster.ingress.sip.SipEndpoint;
import dev.muster.procedures.directory.SystemProfile;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The always-on part of a server: the ingress on its SIP port, and the HTTP probes. */
final class Front implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Front.class);
    private static final int HTTP_CONNECTIONS = 256;

    private final SipEndpoint sip;
    private final HttpServer http;

    private Front(SipEndpoint sip, HttpServer http) {
        this.sip = sip;
        this.http = http;
    }

    /** Takes the ports, so that a busy one is reported before any slow work. Nothing is answered yet. */
    static Front bind(Addresses addresses, InstantSource clock) {
        SipEndpoint sip;
        try {
            sip = SipEndpoint.bind(addresses.listening(), clock);
        } catch (IOException e) {
            throw cannotListen("SIP", addresses.sip, e);
        }
        // The JDK's server reads each request on a thread of its own, and by default would wait for ever.
        System.setProperty("sun.net.httpserver.maxReqTime", "5");
        System.setProperty("jdk.httpserver.maxConnections", Integer.toString(HTTP_CONNECTIONS));
        try {
            return new Front(sip, HttpServer.create(addresses.http, 0));
        } catch (IOException e) {
            sip.close();
            throw cannotListen("HTTP", addresses.http, e);
        }
    }

    /** Serves until SIGTERM or Ctrl-C, then drains and returns. */
    void serveUntilSignalled(Configuration configuration, Functions functions, Contacts contacts, boolean alone)
            throws InterruptedException {
        var trust = new Trust(configuration.trustedPeers(), configuration.partnerAddresses());
        var ingress = new Ingress(
                new Caller(new IngressId(HexFormat.of().toHexDigits(new SecureRandom().nextInt())), alone),
                routes(configuration.roster().system(), contacts),
                trust,
                functions,
                sip,
                sip.loop());
        StopSignal stop = StopSignal.install();
        sip.loop().execute(ingress::start);
        sip.listen(ingress::receive, trust::believes);
        probe("/health", () -> true);
        probe("/ready", ingress::isReady);
        http.setExecutor(Executors.newCachedThreadPool(new DefaultThreadFactory("http", true)));
        http.start();
        if (configuration.trustedPeers().isEmpty()) {
            LOG.warn("system.trusted-peers is empty, so no client can affiliate");
        }
        LOG.info(
                "listening for SIP on {} and for HTTP on {}",
                Addresses.text(sip.address()),
                Addresses.text(http.getAddress()));

        stop.await();
        LOG.info("stopping: open requests are finished first");
        var drained = new CountDownLatch(1);
        sip.loop().execute(() -> ingress.drain(drained::countDown));
        drained.await();
        LOG.info("stopped");
    }

    @Override
    public void close() {
        http.stop(0);
        sip.close();
    }

    /** The question is put on the loop, so a stuck loop fails both probes. */
    private void probe(String path, Supplier<Boolean> question) {
        http.createContext(path, exchange -> {
            boolean good = CompletableFuture.supplyAsync(question, sip.loop())
                    .completeOnTimeout(false, 2, TimeUnit.SECONDS)
                    .join();
            reply(exchange, good ? 200 : 503, good ? "ok\n" : "unavailable\n");
        });
    }

    private static void reply(HttpExchange exchange, int status, String text) throws IOException {
        try (exchange) {
            boolean head = exchange.getRequestMethod().equals("HEAD");
            exchange.getResponseHeaders().set("Content-Type", "text/plain");
            exchange.sendResponseHeaders(status, head ? -1 : text.length());
            if (!head) {
                exchange.getResponseBody().write(text.getBytes(US_ASCII));
            }
        }
    }

    private static RoutingTable routes(SystemProfile system, Contacts contacts) {
        return new RoutingTable(
                Map.of(
                        system.participatingPsi(),
                        Psi.PARTICIPATING,
                        system.terminatingPsi(),
                        Psi.TERMINATING,
                        system.controllingPsi(),
                        Psi.CONTROLLING),
                system.warnAgent(),
                contacts);
    }

    private static CommandFailure cannotListen(String protocol, InetSocketAddress address, IOException cause) {
        return new CommandFailure(
                "cannot listen for " + protocol + " on " + Addresses.text(address) + ": " + cause.getMessage() + " (--"
                        + protocol.toLowerCase(Locale.ROOT) + " sets another address)",
                cause);
    }
}
