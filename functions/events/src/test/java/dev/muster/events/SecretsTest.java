package dev.muster.events;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
    /** The inputs are those of the example in RFC 7616 3.9.1. */
    @ParameterizedTest
    @CsvSource({
        "MD5, 8ca523f5e9506fed4657c9700eebdbec",
        "SHA-256, 753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
    })
    void digestAgreesWithThePublishedVectors(String algorithm, String response) {
        Digest credentials = Digest.parse("digest  USERNAME=\"Mu\\fasa\",uri=\"/dir/index.html\" , algorithm="
                        + algorithm
                        + ", nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\", nc=00000001, qop=\"auth\","
                        + " cnonce=\"f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ\", response=\"" + response + "\"")
                .orElseThrow();

        String secret = credentials
                .algorithm()
                .orElseThrow()
                .hash(credentials.get("username"), "http-auth@example.org", "Circle of Life");

        assertThat(List.of(credentials.proves(secret, "GET"), credentials.proves(secret, "PUT")))
                .containsExactly(true, false);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Basic abc", "Digest a=\"b", "Digest a=1, A=2", "Digest a"})
    void ambiguousCredentialsAreNone(String header) {
        assertThat(Digest.parse(header)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "from sip:ann:hunter2@example.org at",
                "<x>eyJhbGciOiJSUzI1NiJ9.hunter2.c2ln</x>",
                "Authorization Digest username=\"a\", response=\"hunter2\"",
                "Bearer hunter2",
                "SIP:ann:hunter2@example.org",
                "a line that is cut in sip:ann:hunter2-and-more@example.org"
            })
    void aLogLineHidesWhatLooksLikeASecret(String text) {
        assertThat(Text.loggable(text, 40)).contains("[hidden]").doesNotContain("hunter2");
    }

    @Test
    void aLogLineKeepsWhatDoesNot() {
        String line = "sip:ann@example.org at sip:127.0.0.1:5060 must use Digest with qop=auth";

        assertThat(Text.loggable(line, 300)).isEqualTo(line);
    }
}
