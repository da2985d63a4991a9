package dev.muster.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.muster.events.Body;
import dev.muster.events.Deadlines;
import dev.muster.events.Header;
import dev.muster.events.Headers;
import dev.muster.events.Response;
import dev.muster.events.Text;
import dev.muster.ingress.Ingress;
import dev.muster.ingress.Loop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** The HTTP listener: the probes, and the documents under the XCAP root. */
final class Http implements AutoCloseable {
    static final String XCAP_PATH = "/xcap/";

    private static final int CONNECTIONS = 256;
    private static final List<String> XCAP_HEADERS = List.of("X-3GPP-Asserted-Identity", "If-None-Match");

    private final HttpServer server;

    private Http(HttpServer server) {
        this.server = server;
    }

    static Http bind(InetSocketAddress address) throws IOException {
        // The JDK's server reads each request on a thread of its own, and by default would wait for ever.
        System.setProperty("sun.net.httpserver.maxReqTime", "5");
        System.setProperty("sun.net.httpserver.maxRspTime", "30");
        System.setProperty("sun.net.httpserver.nodelay", "true");
        System.setProperty("jdk.httpserver.maxConnections", Integer.toString(CONNECTIONS));
        return new Http(HttpServer.create(address, 0));
    }

    InetSocketAddress address() {
        return server.getAddress();
    }

    void start(Ingress ingress, Loop loop) {
        probe("/health", () -> true, loop);
        probe("/ready", ingress::isReady, loop);
        serve(XCAP_PATH, exchange -> document(exchange, ingress, loop));
        server.setExecutor(Executors.newCachedThreadPool(new DefaultThreadFactory("http", true)));
        server.start();
    }

    @Override
    public void close() {
        server.stop(0);
    }

    /** The question is put on the loop, so a stuck loop fails both probes. */
    private void probe(String path, Supplier<Boolean> question, Loop loop) {
        serve(
                path,
                exchange -> CompletableFuture.supplyAsync(question, loop)
                                .completeOnTimeout(false, 2, TimeUnit.SECONDS)
                                .join()
                        ? text(Response.of(200), "ok")
                        : text(Response.of(503), "unavailable"));
    }

    private static Response document(HttpExchange exchange, Ingress ingress, Loop loop) {
        if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
            return text(Response.of(405).with("Allow", "GET, HEAD"), "affiliations are changed over SIP");
        }
        URI uri = exchange.getRequestURI();
        String selector = uri.getRawPath().substring(XCAP_PATH.length())
                + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery());
        var headers = new Headers(XCAP_HEADERS.stream()
                .flatMap(name -> exchange.getRequestHeaders().getOrDefault(name, List.of()).stream()
                        .map(value -> new Header(name, Text.printable(value, 2_000))))
                .toList());
        var answer = new CompletableFuture<Response>();
        loop.execute(() -> ingress.get(exchange.getRemoteAddress(), selector, headers, answer::complete));
        Response response = answer.completeOnTimeout(
                        Response.of(503), Deadlines.OUTCOME.toSeconds() + 1, TimeUnit.SECONDS)
                .join();
        return response.status() < 400 ? response : text(response, String.join("\n", response.warnings()));
    }

    private void serve(String path, Function<HttpExchange, Response> handler) {
        server.createContext(path, exchange -> {
            try (exchange) {
                Response response = handler.apply(exchange);
                Body body = response.bodyOrNone();
                response.headers().list().stream()
                        .filter(header -> !header.is("Warning"))
                        .forEach(header -> exchange.getResponseHeaders().add(header.name(), header.value()));
                if (body.length() > 0) {
                    exchange.getResponseHeaders().set("Content-Type", body.type());
                    exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
                }
                boolean empty =
                        body.length() == 0 || exchange.getRequestMethod().equals("HEAD");
                exchange.sendResponseHeaders(response.status(), empty ? -1 : body.length());
                if (!empty) {
                    exchange.getResponseBody().write(body.content());
                }
            }
        });
    }

    private static Response text(Response response, String line) {
        return response.withBody(new Body("text/plain; charset=utf-8", (line + "\n").getBytes(UTF_8)));
    }
}
