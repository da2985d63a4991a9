package dev.muster.events;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UriTest {
    @ParameterizedTest
    @CsvSource({
        "sip:ann@example.org, SIP:ann@EXAMPLE.org",
        "sip:ann@example.org, sip:%61nn@example.org",
        "sip:ann@example.org, sip:ann@example.org;transport=tcp?subject=x",
        "sip:a%3bb@example.org, sip:a%3Bb@example.org",
        "sip:example.org, sip:Example.org;lr",
        "tel:+15551234567, tel:+1-555-123.4567"
    })
    void treatsSpellingsOfOneAddressAsEqualAndEchoesEach(String plain, String other) {
        assertThat(Uri.of(other))
                .isEqualTo(Uri.of(plain))
                .hasSameHashCodeAs(Uri.of(plain))
                .hasToString(other);
    }

    @ParameterizedTest
    @CsvSource({
        "sip:ann@example.org, sip:Ann@example.org",
        "sip:ann@example.org, sips:ann@example.org",
        "sip:ann@example.org, sip:ann@example.org:5060",
        "sip:a;b@example.org, sip:a%3Bb@example.org",
        "sip:fire@example.org, fire@example.org"
    })
    void tellsDifferentAddressesApart(String one, String other) {
        assertThat(Uri.of(other)).isNotEqualTo(Uri.of(one));
    }

    @Test
    void hasAHostOnlyIfItIsASipUri() {
        assertThat(Uri.of("sip:ann@Example.ORG:5060").host()).contains("example.org");
        assertThat(Uri.of("ann@example.org").host()).isEmpty();
    }
}
