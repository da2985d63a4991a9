package dev.muster.ingress.sip;

import static dev.muster.testkit.SipRadio.with;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.events.Headers;
import dev.muster.ingress.Arrival;
import dev.muster.testkit.SipRadio;
import dev.muster.testkit.SipText;
import io.netty.channel.embedded.EmbeddedChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReceivingTest extends EndpointTest {
    @ParameterizedTest
    @ValueSource(strings = {"UDP", "TCP"})
    void carriesTheLargestExpiresBothWaysAndNamesItselfInTheContact(String transport) {
        var radio = new SipRadio(peer, transport, "sip:ann@example.org");

        SipText response = radio.ask(radio.subscribe());

        assertThat(response.header("Expires")).isEqualTo("4294967295");
        assertThat(response.header("To")).endsWith(";tag=ours");
        assertThat(response.contact())
                .isEqualTo("sip:record@127.0.0.1:" + endpoint.address().getPort()
                        + (transport.equals("TCP") ? ";transport=tcp" : ""));
        assertThat(arrivals.remove().onlyByFlow()).isEqualTo(transport.equals("TCP"));
    }

    @Test
    void answersARetransmissionWithoutPassingItOn() {
        String request = udp.subscribe();

        assertThat(udp.ask(request)).hasToString(udp.ask(request).toString());
        assertThat(arrivals).hasSize(1);
    }

    @Test
    void tellsApartRequestsThatShareABranch() {
        String request = udp.subscribe();

        udp.ask(request);
        udp.ask(with(request, "Call-ID", "another"));

        assertThat(arrivals).map(Arrival::id).hasSize(2).doesNotHaveDuplicates();
    }

    @Test
    void readsCompactFoldedAndOddlySpacedHeadersAlike() {
        String plain = tcp.subscribe();
        String odd = plain.replace("\r\nContent-Length: ", "\r\nl:")
                .replace("\r\nEvent: ", "\r\no :\r\n\t")
                .replace("\r\nContent-Type: ", "\r\nC: ")
                .replace("\r\nFrom: ", "\r\nf: \"Ann, <the> first\" ")
                .replace("\r\nContact: ", "\r\nm: Ann ")
                .replace("\r\n", "\n");

        tcp.ask(plain);
        tcp.ask(odd);

        assertThat(arrivals.remove().request()).isEqualTo(arrivals.remove().request());
    }

    @Test
    void keepsEveryRecordRouteInOrderHoweverTheyAreJoined() {
        String routes = "Record-Route: <sip:a;lr>, \"x,y\" <sip:b;lr>;p=1\r\nRecord-Route: <sip:c;lr>\r\nEvent:";

        SipText response = udp.ask(udp.subscribe().replace("Event:", routes));

        assertThat(arrivals.remove().request().headers().uris("Record-Route"))
                .containsExactly("sip:a;lr", "sip:b;lr", "sip:c;lr");
        assertThat(response.headers("Record-Route")).containsExactly("<sip:a;lr>", "<sip:b;lr>;p=1", "<sip:c;lr>");
    }

    @Test
    void readsBothAssertedIdentitiesAndAContactWithFeatureTags() {
        String request = with(udp.subscribe(), "P-Asserted-Identity", "\"Ann\" <sip:ann@example.org>, tel:+15550100");

        udp.ask(
                with(
                        request,
                        "Contact",
                        "<sip:a@127.0.0.1>;+g.3gpp.mcptt;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";+sip.instance=\"<urn:x:1>\""));

        Headers headers = arrivals.remove().request().headers();
        assertThat(headers.uris("P-Asserted-Identity")).containsExactly("sip:ann@example.org", "tel:+15550100");
        assertThat(headers.uris("Contact")).containsExactly("sip:a@127.0.0.1");
    }

    @Test
    void acceptsA20KilobyteDatagram() {
        udp.ask(udp.request("PUBLISH", "text/plain", "x".repeat(20_000)));

        assertThat(arrivals.remove().request().body().length()).isEqualTo(20_000);
    }

    @Test
    void answersAKeepAliveAndIgnoresStrayLineEndsOnAConnection() {
        String first = tcp.subscribe();
        String second = tcp.subscribe();

        peer.send("TCP", first + "\n\r\n" + "\r\n\r\n" + second);

        assertThat(Stream.of(first, second).map(tcp::responseTo).map(SipText::status))
                .containsExactly(200, 200);
        assertThat(peer.unread()).map(SipText::head).containsExactly("");
    }

    @Test
    void answersWhereARequestCameFromWhateverItsViaSays() {
        String behindNat = udp.subscribe()
                .replace(peer.address(), "127.0.0.9:5999")
                .replace(";rport", ";rport=1;received=127.0.0.9;maddr=127.0.0.9");

        SipText response = udp.ask(behindNat);

        assertThat(response.header("Via"))
                .contains("received=127.0.0.1", "rport=" + peer.address().replaceAll(".*:", ""));
        assertThat(arrivals.remove().onlyByFlow()).isTrue();
    }

    static Stream<Arguments> brokenRequests() {
        return Stream.of(
                Arguments.of("Call-ID: ", "Other: ", 400, "Call-ID is missing"),
                Arguments.of("CSeq: 1 ", "CSeq: one ", 400, "CSeq is malformed"),
                Arguments.of("CSeq: 1 SUBSCRIBE", "CSeq: 1 PUBLISH", 400, "the method in CSeq"),
                Arguments.of("Contact: <", "Contact: <<", 400, "Contact is malformed"),
                Arguments.of("Max-Forwards: 70", "To: <sip:other@example.org>", 400, "To is given twice"),
                Arguments.of(
                        "Max-Forwards: 70",
                        "Via: " + "SIP/2.0/UDP a, ".repeat(69) + "SIP/2.0/UDP b",
                        400,
                        "at most 70 Via"),
                Arguments.of("tag=radio", "tag=\"x, <sip:c@d>\"", 400, "the tag of From is not a token"),
                Arguments.of("Max-Forwards: 70", "nonsense", 400, "not a header: nonsense"),
                Arguments.of("Content-Length: ", "Content-Length: 9", 400, "but the body has only"),
                Arguments.of("Content-Length: ", "Content-Length: -", 400, "Content-Length is not a length"),
                Arguments.of(" SIP/2.0\r\n", " SIP/3.0\r\n", 505, "SIP/3.0 is not supported"));
    }

    @ParameterizedTest
    @MethodSource("brokenRequests")
    void namesWhatIsWrongWithARequest(String good, String bad, int status, String cause) {
        SipText response = udp.ask(udp.subscribe().replace(good, bad));

        assertThat(response.status()).isEqualTo(status);
        assertThat(response.header("Warning")).contains(cause);
        assertThat(arrivals).isEmpty();
    }

    @Test
    void refusesAMessageThatIsTooLargeWithoutReadingIt() {
        SipText response = tcp.ask(with(tcp.request("PUBLISH", "", ""), "Content-Length", "900000000"));

        assertThat(response.status()).isEqualTo(513);
        assertThat(response.header("Warning")).contains("at most 262144 bytes");
    }

    @Test
    void goesOnAfterNoise() {
        Stream.of("", "\r\n\r\n", "\0\0\0\0", "hello", "SIP/2.0 200 OK\r\n\r\n", udp.request("ACK", "", ""))
                .forEach(noise -> peer.send("UDP", noise));

        assertThat(udp.ask(udp.subscribe()).status()).isEqualTo(200);
        assertThat(arrivals).hasSize(1);
        assertThat(peer.unread()).isEmpty();
    }

    @Test
    void onEveryInterfaceItNamesTheAddressThatFacesThePeer() throws UnknownHostException {
        var everywhere = new InetSocketAddress(InetAddress.getByName("0.0.0.0"), 5060);
        var own = new OwnAddress(Listening.on(everywhere), everywhere);

        assertThat(own.via(new Link(new EmbeddedChannel(), endpoint.address())))
                .isEqualTo("SIP/2.0/TCP 127.0.0.1:5060");
    }
}
