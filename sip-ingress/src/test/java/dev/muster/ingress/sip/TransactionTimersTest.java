package dev.muster.ingress.sip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.events.Deadlines;
import dev.muster.events.Response;
import dev.muster.events.Result;
import dev.muster.events.Transport;
import dev.muster.ingress.FakeLoop;
import io.netty.channel.embedded.EmbeddedChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** jain-sip's timers, in simulated time. */
class TransactionTimersTest {
    private final FakeLoop loop = new FakeLoop();
    private final InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 5060);
    private final Link link = new Link(new EmbeddedChannel(), address);
    private final TransactionStack stack = TransactionStack.create(loop, peer -> link);
    private final OwnAddress own = new OwnAddress(Listening.on(address), address);

    @Test
    void anUnansweredRequestTimesOutAtTimerFAndIsForgotten() {
        var results = new ArrayList<Result>();
        new ClientTransactions(stack, own, loop)
                .send(SendingTest.notify("", null, 10), link, Transport.TCP, results::add);

        loop.runFor(Deadlines.TIMER_F.minusMillis(1));
        assertThat(results).isEmpty();
        loop.runFor(Duration.ofMillis(1));
        assertThat(results).containsExactly(new Result.TimedOut());

        loop.runFor(Duration.ofSeconds(1));
        assertThat(stack.transactionCount()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"PUBLISH", "INVITE", "CANCEL"})
    void anAnsweredRequestIsForgotten(String method) throws MalformedMessageException {
        var servers =
                new ServerTransactions(stack, own, (arrival, responder) -> responder.respond(Response.of(403), null));

        servers.receive(
                RawMessage.ofHead(method
                        + " sip:a SIP/2.0\nv: SIP/2.0/TCP h;branch=z9hG4bK1\nf: <sip:b>;tag=1\nt: <sip:a>\ni: 1\nCSeq: 1 "
                        + method),
                link);
        loop.runFor(Duration.ofSeconds(40));

        assertThat(((EmbeddedChannel) link.channel()).outboundMessages()).isNotEmpty();
        assertThat(stack.transactionCount()).isZero();
    }
}
