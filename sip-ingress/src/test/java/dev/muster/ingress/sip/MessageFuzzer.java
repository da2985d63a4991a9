package dev.muster.ingress.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.events.Digest;
import dev.muster.events.Headers;
import dev.muster.events.Response;
import dev.muster.events.Text;
import dev.muster.events.Uri;
import dev.muster.ingress.FakeLoop;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Any bytes on a connection are answered, or refused as malformed; and no response has a line that a sender wrote. */
public final class MessageFuzzer {
    private static final InetSocketAddress ADDRESS = new InetSocketAddress(InetAddress.getLoopbackAddress(), 5060);
    private static final FakeLoop LOOP = new FakeLoop();
    private static final Link LINK = new Link(new EmbeddedChannel(), ADDRESS);
    private static final OwnAddress OWN = new OwnAddress(Listening.on(ADDRESS), ADDRESS);

    private static final ClientTransactions CLIENTS = new ClientTransactions(OWN, LOOP);
    private static final ServerTransactions SERVERS = new ServerTransactions(OWN, LOOP, (arrival, responder) -> {
        Headers headers = arrival.request().headers();
        headers.all("Authorization")
                .forEach(header -> Digest.parse(header)
                        .filter(Digest::isComplete)
                        .ifPresent(digest -> digest.proves("secret", "GET")));
        String read = Stream.of("Contact", "Record-Route", "P-Asserted-Identity")
                .flatMap(name -> headers.uris(name).stream())
                .map(uri -> Uri.of(uri).canonical() + NextHop.of(uri))
                .collect(joining());
        responder.respondStatelessly(
                Response.of(200).withToTag("t").withWarning("a", Text.loggable(read + headers.tokens("Event"), 300)));
    });

    private MessageFuzzer() {}

    /** Writes the first inputs into a folder. */
    public static void main(String[] folder) throws IOException {
        String headers = String.join(
                "\r\n",
                "v: SIP/2.0/TCP [::1]:5070;branch=z9hG4bK1;rport, SIP/2.0/UDP b",
                "From: \"A\" <sip:a%41@b;x=y>;tag=1",
                "t: tel:+1",
                "i: c",
                "CSeq: 1 INVITE",
                "m: <sip:a@b:1;transport=tcp>;expires=1",
                "Record-Route: <sip:r;lr>,\r\n <sip:s>",
                "P-Asserted-Identity: <sip:a@b>",
                "o: presence;id=1",
                "Authorization: Digest username=\"a\",nonce=\"1.2\",uri=\"u\",response=\"r\",qop=auth,nc=00000001,cnonce=\"c\"",
                "c: a/b",
                "l: 2",
                "",
                "xy\r\n\r\n");
        Files.writeString(Path.of(folder[0], "request"), "INVITE sip:p@b SIP/2.0\r\n" + headers);
        Files.writeString(Path.of(folder[0], "response"), "SIP/2.0 200 OK\r\n" + headers);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        var stream = new EmbeddedChannel(new StreamFramer(StreamFramer.MAX_MESSAGE_BYTES));
        stream.writeInbound(Unpooled.wrappedBuffer(input));
        for (StreamFramer.Frame frame; (frame = stream.readInbound()) != null; ) {
            if (frame instanceof StreamFramer.Whole whole) {
                receive(whole.message());
            }
        }
        stream.finishAndReleaseAll();
        for (ByteBuf sent; (sent = ((EmbeddedChannel) LINK.channel()).readOutbound()) != null; ) {
            String response = sent.toString(UTF_8);
            if (response.indexOf("\r\n\r\n") != response.length() - 4) {
                throw new AssertionError("a sender's text has ended the headers: " + response);
            }
        }
    }

    private static void receive(RawMessage message) {
        try {
            if (message.isResponse()) {
                CLIENTS.receive(message);
            } else {
                SERVERS.receive(message, LINK);
            }
        } catch (MalformedMessageException refused) {
            message.rejection(refused).ifPresent(LINK::write);
        }
    }
}
