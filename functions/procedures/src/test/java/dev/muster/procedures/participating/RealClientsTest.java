package dev.muster.procedures.participating;

import static dev.muster.procedures.Agency.ANN;
import static dev.muster.procedures.Agency.FIRE;
import static dev.muster.procedures.Agency.MAX;
import static dev.muster.procedures.Agency.body;
import static dev.muster.procedures.Agency.header;
import static dev.muster.procedures.Agency.tuples;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.events.Delivery;
import dev.muster.events.Outcome;
import dev.muster.procedures.Agency;
import dev.muster.procedures.AgencyTest;
import dev.muster.procedures.Client;
import dev.muster.testkit.Xml;
import org.junit.jupiter.api.Test;

/** What clients in the field send and need, where no other test shows it. */
class RealClientsTest extends AgencyTest {
    @Test
    void theTimeThatIsLeftFitsSigned32Bits() {
        Outcome accepted = handheld.subscribe().ok();

        assertThat(header(accepted, "Expires")).isEqualTo(MAX);
        assertThat(header(agency.deliverOne(), "Subscription-State")).isEqualTo("active;expires=2147483647");
    }

    @Test
    void aClientIdAndAPIdAreOpaqueAndTheEntityTagIsUnquoted() {
        Client radio = agency.client(ANN, "sip:Ann@EXAMPLE.org;gr=1");
        radio.follow();

        Outcome accepted = radio.publishWithPId(ANN + "1803880800", FIRE).ok();

        Delivery notify = agency.deliverOne();
        assertThat(tuples(notify)).containsOnlyKeys("sip:Ann@EXAMPLE.org;gr=1");
        assertThat(Xml.pId(body(notify))).contains(ANN + "1803880800");
        assertThat(header(accepted, "SIP-ETag")).matches("[\\w-]+");
    }

    @Test
    void aGroupMayLackItsScheme() {
        handheld.publish("fire@example.org").ok();

        assertThat(handheld.groups()).containsExactly(FIRE);
    }

    @Test
    void anInviteMayHaveNoNamespaceItsElementsOutOfOrderAndAMisspeltParameter() {
        String info = "<mcpttinfo><mcptt-Params><mcptt-client-id>handheld</mcptt-client-id><mcptt-request-uri>" + FIRE
                + "</mcptt-request-uri><session-type>chat</session-type></mcptt-Params></mcpttinfo>";

        handheld.request("INVITE")
                .body(info, Xml.sdp(2, 4).replace("mc_priority=3", "mc_queing").replace("\r\n", "\n"))
                .ok();

        assertThat(handheld.groups()).containsExactly(FIRE);
    }

    @Test
    void ourMultipartBodiesSuitTheStrictestParser() {
        handheld.publish(Agency.AID).ok();

        assertThat(body(agency.take("PUBLISH")))
                .contains("\r\nContent-Type: " + Xml.INFO + "\r\n\r\n")
                .doesNotContainPattern("[^\r]\n");
    }
}
