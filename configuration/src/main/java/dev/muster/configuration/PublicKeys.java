package dev.muster.configuration;

import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.X509EncodedKeySpec;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a token issuer's keys, as identity servers export them. */
final class PublicKeys {
    static final String EXPECTED =
            "a file with a JWK set, or with PEM public keys or certificates, each EC or RSA of at least 2048 bits";

    private static final int MIN_RSA_BITS = 2_048;
    private static final int MAX_BYTES = 64 * 1024;
    private static final Pattern PEM = Pattern.compile("-----BEGIN (PUBLIC KEY|CERTIFICATE)-----([^-]++)-----END");

    private PublicKeys() {}

    /** A JWK set of the public parts alone. */
    static Optional<String> read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            String text = TextFile.decode(file, in.readNBytes(MAX_BYTES), null, new Findings())
                    .strip();
            List<JWK> keys = text.startsWith("{") ? jwks(text) : pem(text);
            boolean sound = !keys.isEmpty()
                    && keys.stream()
                            .allMatch(key ->
                                    key instanceof ECKey || (key instanceof RSAKey && key.size() >= MIN_RSA_BITS));
            return sound ? Optional.of(new JWKSet(keys).toString(true)) : Optional.empty();
        } catch (IOException
                | ConfigurationException
                | ParseException
                | GeneralSecurityException
                | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static List<JWK> jwks(String json) throws ParseException {
        return json.contains("\"keys\"") ? JWKSet.parse(json).getKeys() : List.of(JWK.parse(json));
    }

    private static List<JWK> pem(String text) throws GeneralSecurityException {
        var keys = new ArrayList<JWK>();
        for (Matcher block = PEM.matcher(text); block.find(); ) {
            byte[] der = Base64.getMimeDecoder().decode(block.group(2));
            PublicKey key = block.group(1).equals("CERTIFICATE")
                    ? CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(der))
                            .getPublicKey()
                    : publicKey(der);
            if (key instanceof RSAPublicKey rsa) {
                keys.add(new RSAKey.Builder(rsa).build());
            } else if (key instanceof ECPublicKey ec && Curve.forECParameterSpec(ec.getParams()) != null) {
                keys.add(new ECKey.Builder(Curve.forECParameterSpec(ec.getParams()), ec).build());
            } else {
                throw new InvalidKeySpecException(key.getAlgorithm());
            }
        }
        return keys;
    }

    private static PublicKey publicKey(byte[] der) throws GeneralSecurityException {
        try {
            return KeyFactory.getInstance("RSA").generatePublic(new X509EncodedKeySpec(der));
        } catch (InvalidKeySpecException notRsa) {
            return KeyFactory.getInstance("EC").generatePublic(new X509EncodedKeySpec(der));
        }
    }
}
