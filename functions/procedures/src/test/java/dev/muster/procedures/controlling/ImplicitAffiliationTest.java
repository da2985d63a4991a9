package dev.muster.procedures.controlling;

import static dev.muster.procedures.Agency.FIRE;
import static dev.muster.procedures.Agency.NOWHERE;
import static dev.muster.procedures.Agency.PAT;
import static dev.muster.procedures.Agency.VIP;
import static dev.muster.procedures.Agency.body;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.bodies.McpttInfo;
import dev.muster.events.Delivery;
import dev.muster.events.Psi;
import dev.muster.events.RequestId;
import dev.muster.procedures.AgencyTest;
import dev.muster.procedures.Draft;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.storage.Records;
import dev.muster.testkit.Xml;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** 109.2.2.3.6 to .8. */
class ImplicitAffiliationTest extends AgencyTest {
    private static final RequestId INVITE = new RequestId("invite");

    private Directory directory;
    private ImplicitAffiliation implicit;

    @BeforeEach
    void wire() {
        var records = new Records(agency.store, agency.clock);
        directory = new Directory(records, agency.clock);
        implicit = new ImplicitAffiliation(directory, agency.members());
    }

    @ParameterizedTest
    @CsvSource({NOWHERE + ", NO_SUCH_GROUP, false", VIP + ", NOT_A_MEMBER, false", FIRE + ", ELIGIBLE, true"})
    void onlyAMemberOfAKnownGroupIsEligible(String group, Eligibility eligibility, boolean implicitly) {
        assertThat(Eligibility.of(UserId.of(PAT), GroupId.of(group), directory)).isEqualTo(eligibility);
        assertThat(implicit.isEligible(McpttInfo.of(group, PAT, null))).isEqualTo(implicitly);
    }

    @Test
    void insertsTheUserAndAddsEachClientOnce() {
        Stream.of("one", "two", "one")
                .forEach(client -> implicit.affiliate(McpttInfo.of(FIRE, PAT, client), INVITE, agency.caller));

        assertThat(agency.clientsIn(FIRE, PAT)).containsExactly("one", "two");
    }

    @Test
    void notifiesAfterTheResponseWithAnExpiryAndNoPId() {
        Draft.fromPartner(agency, "SUBSCRIBE", Psi.CONTROLLING)
                .body(Xml.info(FIRE, PAT), Xml.filter(PAT))
                .ok();
        agency.deliverAll();

        List<Delivery> notifies = implicit.affiliate(McpttInfo.of(FIRE, PAT, "one"), INVITE, agency.caller);

        assertThat(notifies).singleElement().satisfies(notify -> {
            assertThat(body(notify))
                    .contains("client=\"one\" expires=\"2163-04-07T12:28:15Z\"")
                    .doesNotContain("p-id");
            assertThat(notify.after()).containsExactly(INVITE);
        });
    }
}
