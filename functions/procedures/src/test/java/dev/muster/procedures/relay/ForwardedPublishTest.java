package dev.muster.procedures.relay;

import static dev.muster.procedures.Agency.AID;
import static dev.muster.procedures.Agency.ANN;
import static dev.muster.procedures.Agency.BOB;
import static dev.muster.procedures.Agency.DESK;
import static dev.muster.procedures.Agency.MAX;
import static dev.muster.procedures.Agency.PAT;
import static dev.muster.procedures.Agency.assertRefused;
import static dev.muster.procedures.Agency.body;
import static dev.muster.procedures.Agency.header;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.events.Answer;
import dev.muster.events.Delivery;
import dev.muster.events.Outcome;
import dev.muster.events.Response;
import dev.muster.events.Result;
import dev.muster.procedures.AgencyTest;
import dev.muster.procedures.Draft;
import dev.muster.testkit.Xml;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** 9.2.2.2.9. */
class ForwardedPublishTest extends AgencyTest {
    private Draft forPat(String user) {
        return agency.client(user, "console")
                .request("PUBLISH")
                .body(Xml.info(PAT, BOB), Xml.groups(PAT, "radio", List.of(AID), "p-7"));
    }

    @Test
    void goesToTheTerminatingPsiInTheOriginatorsNameWithTheOtherElements() {
        Outcome outcome = forPat(DESK)
                .with("SIP-If-Match", "theirs")
                .with("Max-Forwards", "9")
                .with("Authorization", "Digest x")
                .send();

        Delivery publish = agency.take("PUBLISH");
        assertThat(outcome.response()).isNull();
        assertThat(publish.request().uri()).isEqualTo("sip:t@mcptt.example.net");
        assertThat(header(publish, "P-Asserted-Identity")).isEqualTo("<sip:p@mcptt.example.org>");
        assertThat(header(publish, "SIP-If-Match")).isEqualTo("theirs");
        assertThat(header(publish, "Expires")).isEqualTo(MAX);
        assertThat(header(publish, "Max-Forwards")).isEqualTo("8");
        assertThat(header(publish, "Authorization")).isEmpty();
        assertThat(body(publish))
                .containsSubsequence(PAT, "mcptt-calling-user-id", DESK)
                .contains(Xml.groups(PAT, "radio", List.of(AID), "p-7"))
                .doesNotContain(BOB);
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 403, 423})
    void relaysTheResponseWithItsHeaders(int status) {
        forPat(DESK).send();
        Response theirs = Response.of(status).with("Min-Expires", MAX).with("Warning", "399 x \"why\"");

        Outcome outcome = agency.report(agency.take("PUBLISH"), new Result.Answered(theirs));

        assertThat(outcome.answers()).extracting(Answer::response).containsExactly(theirs);
    }

    @Test
    void aSilentPartnerGives504() {
        forPat(DESK).send();

        Outcome outcome = agency.report(agency.take("PUBLISH"), new Result.TimedOut());

        assertThat(outcome.answers().get(0).response().status()).isEqualTo(504);
    }

    @Test
    void needsOurPermissionAndAHopToSpare() {
        assertRefused(forPat(ANN).send(), 403, ANN);
        assertRefused(forPat(DESK).with("Max-Forwards", "0").send(), 483, "Max-Forwards");
    }
}
