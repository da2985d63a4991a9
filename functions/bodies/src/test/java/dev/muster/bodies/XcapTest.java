package dev.muster.bodies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.events.Body;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class XcapTest {
    private static final String ANN = "org.3gpp.mcptt.affiliation/users/sip:ann@example.org/index";
    private static final AffiliationDocument DOCUMENT = new AffiliationDocument(List.of(
            new AffiliationDocument.Row("sip:fire@x", "affiliated", "sip:a/1@ims", "one"),
            new AffiliationDocument.Row("sip:ems@x", "affiliating", "sip:b@ims", "t\"wo"),
            new AffiliationDocument.Row("sip:fire@x", "affiliated", "sip:b@ims", "t\"wo")));

    @Test
    void aDocumentHasAListForEachGroupAndReadsBack() {
        assertThat(DOCUMENT.toBody().toString())
                .contains("<list name=\"sip:fire@x\"><uri>sip:fire@x</uri><status>affiliated</status>"
                        + "<client-list><uri>sip:a/1@ims</uri><uri>sip:b@ims</uri></client-list></list>");
        assertThat(Parts.of(DOCUMENT.toBody()).affiliationDocument()).contains(DOCUMENT);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ANN,
                "org.3gpp.mcptt.affiliation/sip:ann@example.org/index",
                "/org.3gpp.mcptt.affiliation/users/sip%3aann%40example.org/index"
            })
    void eachSpellingOfASelectorNamesTheUser(String text) {
        assertThat(XcapSelector.parse(text).user()).isEqualTo("sip:ann@example.org");
    }

    @Test
    void aGroupThatOneClientIsLeavingIsStillFoundByItsName() {
        var document = new AffiliationDocument(List.of(
                new AffiliationDocument.Row("g", "deaffiliating", "a", "1"),
                new AffiliationDocument.Row("g", "affiliated", "b", "2")));

        assertThat(document.toBody().toString())
                .contains("name=\"g deaffiliating\"", "name=\"g\"><uri>g</uri><status>affiliated<");
    }

    @Test
    void aSelectorKeepsAPlusAndASlashInAUser() {
        assertThat(XcapSelector.ofUser("sip:+1/2%41@x").user()).isEqualTo("sip:+1/2%41@x");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            resource-lists/list[1]/status                         | >affiliating</status>
            resource-lists/list%5B@name=%22sip:fire@x%22%5D/status | >affiliated</status>
            */list[2][@name='sip:fire@x']/client-list/uri[2]      | >sip:b@ims</uri>
            resource-lists/client[@uri="sip:a/1@ims"]/*/@group    | "sip:fire@x"
            resource-lists/client[1]/affiliation[1]/@client-id    | "t&quot;wo"
            r:resource-lists/r:list[1]/uri?xmlns(r=urn:ietf:params:xml:ns:resource-lists) | >sip:ems@x</uri>
            """)
    void selectsOneNode(String path, String end) {
        assertThat(select(path).orElseThrow().toBody().toString()).endsWith(end);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "resource-lists/list",
                "resource-lists/list[3]",
                "resource-lists/list[0]",
                "list[1]",
                "resource-lists/@x",
                "resource-lists/list[1][@name='sip:fire@x']",
                "r:resource-lists?xmlns(r=urn:other)"
            })
    void selectsNothingUnlessExactlyOneMatches(String path) {
        assertThat(select(path)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "resource-lists/",
                "resource-lists//list",
                "resource-lists/list[@name=x]",
                "r:resource-lists",
                "%zz",
                "@name"
            })
    void refusesABrokenNodeSelector(String path) {
        assertThatThrownBy(() -> select(path)).isInstanceOf(MalformedBodyException.class);
    }

    @Test
    void aDiffCarriesAnElementInItsOwnNamespace() {
        XcapSelector client = XcapSelector.ofClient("sip:ann@example.org", "sip:a/1@ims");
        Body body = new XcapDiff(
                        "http://x/",
                        List.of(new XcapDiff.Node(
                                client.text(), DOCUMENT.select(client.node().orElseThrow()))))
                .toBody();

        var node = (XcapDiff.Node)
                Parts.of(body).xcapDiff().orElseThrow().entries().get(0);

        assertThat(node.content().orElseThrow().asClient().rows())
                .map(AffiliationDocument.Row::clientId)
                .containsExactly("one");
    }

    private static Optional<XcapNode> select(String path) {
        return DOCUMENT.select(XcapSelector.parse(ANN + "/~~/" + path).node().orElseThrow());
    }
}
