package dev.muster.ingress.sip;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/** Our certificate, if we have one, and the authorities that we believe. */
public final class Tls {
    private static final String[] PROTOCOLS = {"TLSv1.3", "TLSv1.2"};
    private static final Integer DNS_NAME = 2;

    private final @Nullable SslContext server;
    private final SslContext client;
    private final Map<String, String> certificateNames;

    /**
     * Reads PEM files. Without {@code ca} the JDK's authorities are believed, and no client is asked for a certificate.
     *
     * @param certificateNames by host, the name that its certificate must have, if not the host itself
     */
    public Tls(@Nullable Path certificate, @Nullable Path key, @Nullable Path ca, Map<String, String> certificateNames)
            throws IOException {
        this.certificateNames = certificateNames;
        try {
            SslContextBuilder outbound = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
            if (certificate == null || key == null) {
                server = null;
            } else {
                outbound.keyManager(certificate.toFile(), key.toFile());
                server = build(
                        SslContextBuilder.forServer(certificate.toFile(), key.toFile())
                                .clientAuth(ca == null ? ClientAuth.NONE : ClientAuth.OPTIONAL),
                        ca);
            }
            client = build(outbound, ca);
        } catch (IllegalArgumentException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** For an HTTPS server. */
    public Optional<SSLContext> serverContext() {
        return Optional.ofNullable(server).map(context -> ((JdkSslContext) context).context());
    }

    /** For an HTTPS client. */
    public SSLContext clientContext() {
        return ((JdkSslContext) client).context();
    }

    SslHandler accepting(Channel channel) {
        return requireNonNull(server).newHandler(channel.alloc());
    }

    SslHandler connecting(Channel channel, InetSocketAddress peer) {
        return client.newHandler(
                channel.alloc(),
                certificateNames.getOrDefault(peer.getHostString(), peer.getHostString()),
                peer.getPort());
    }

    /** The DNS names in the certificate that the peer has proven to hold. */
    static List<String> certifiedNames(Channel channel) {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        try {
            Collection<List<?>> names = tls == null
                    ? null
                    : ((X509Certificate) tls.engine().getSession().getPeerCertificates()[0])
                            .getSubjectAlternativeNames();
            return names == null
                    ? List.of()
                    : names.stream()
                            .filter(name -> DNS_NAME.equals(name.get(0)))
                            .map(name -> String.valueOf(name.get(1)).toLowerCase(Locale.ROOT))
                            .toList();
        } catch (SSLPeerUnverifiedException | CertificateParsingException none) {
            return List.of();
        }
    }

    private static SslContext build(SslContextBuilder builder, @Nullable Path ca) throws SSLException {
        return (ca == null ? builder : builder.trustManager(ca.toFile()))
                .sslProvider(SslProvider.JDK)
                .protocols(PROTOCOLS)
                .build();
    }
}
