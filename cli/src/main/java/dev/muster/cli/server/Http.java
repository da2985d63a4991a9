package dev.muster.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.muster.events.Body;
import dev.muster.events.Response;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.function.Function;
import javax.net.ssl.SSLContext;

/** An HTTP listener whose handlers may block. */
public final class Http implements AutoCloseable {
    private static final int CONNECTIONS = 256;

    private final HttpServer server;

    private Http(HttpServer server) {
        this.server = server;
    }

    public static Http bind(InetSocketAddress address, Optional<SSLContext> tls, String option) {
        try {
            return bind(address, tls);
        } catch (IOException e) {
            throw Addresses.cannotListen("HTTP", address, option, e);
        }
    }

    static Http bind(InetSocketAddress address, Optional<SSLContext> tls) throws IOException {
        // The JDK's server reads each request on a thread of its own, and by default would wait for ever.
        System.setProperty("sun.net.httpserver.maxReqTime", "5");
        System.setProperty("sun.net.httpserver.maxRspTime", "30");
        System.setProperty("sun.net.httpserver.nodelay", "true");
        System.setProperty("jdk.httpserver.maxConnections", Integer.toString(CONNECTIONS));
        System.setProperty("sun.net.httpserver.maxReqHeaderSize", "65536");
        if (tls.isEmpty()) {
            return new Http(HttpServer.create(address, 0));
        }
        HttpsServer secure = HttpsServer.create(address, 0);
        secure.setHttpsConfigurator(new HttpsConfigurator(tls.get()));
        return new Http(secure);
    }

    InetSocketAddress address() {
        return server.getAddress();
    }

    /** Where this machine reaches it. */
    public URI url() {
        InetSocketAddress near = address().getAddress().isAnyLocalAddress()
                ? new InetSocketAddress(
                        InetAddress.getLoopbackAddress(), address().getPort())
                : address();
        return URI.create((server instanceof HttpsServer ? "https://" : "http://") + Addresses.text(near) + "/");
    }

    public void start() {
        server.setExecutor(Executors.newCachedThreadPool(new DefaultThreadFactory("http", true)));
        server.start();
    }

    @Override
    public void close() {
        server.stop(0);
    }

    void serve(String path, Function<HttpExchange, Response> handler) {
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

    static Response text(Response response, String line) {
        return response.withBody(new Body("text/plain; charset=utf-8", (line + "\n").getBytes(UTF_8)));
    }
}
