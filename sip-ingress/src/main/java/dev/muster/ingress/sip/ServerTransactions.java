package dev.muster.ingress.sip;

import dev.muster.events.Hop;
import dev.muster.events.Request;
import dev.muster.events.RequestId;
import dev.muster.events.Response;
import dev.muster.events.Text;
import dev.muster.events.Transport;
import dev.muster.ingress.Arrival;
import dev.muster.ingress.Responder;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import java.io.IOException;
import java.text.ParseException;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes each request on once, and answers its retransmissions (RFC 3261 17.2). */
final class ServerTransactions {
    private static final Logger LOG = LoggerFactory.getLogger(ServerTransactions.class);
    private static final Pattern REQUEST_LINE = Pattern.compile("([!-~]+)\\s+(\\S+)\\s+((?i:SIP)/\\S+)");

    /** Over UDP each stays for 32 s and takes about 2 KB. A quarter of the heap is theirs. */
    private static final long MAX_TRANSACTIONS =
            Math.min(500_000, Runtime.getRuntime().maxMemory() / 4 / 2_048);

    private static final int MAX_SENT_BY_LENGTH = 260;

    private final TransactionStack stack;
    private final OwnAddress own;
    private final Replies replies;
    private final BiConsumer<Arrival, Responder> listener;

    ServerTransactions(TransactionStack stack, OwnAddress own, BiConsumer<Arrival, Responder> listener) {
        this.stack = stack;
        this.own = own;
        replies = new Replies(own);
        this.listener = listener;
    }

    void receive(RawMessage raw, Link link) throws MalformedMessageException {
        Matcher line = REQUEST_LINE.matcher(raw.startLine());
        if (!line.matches()) {
            throw new MalformedMessageException("this is not a request line: " + raw.startLine());
        }
        if (!line.group(3).equalsIgnoreCase("SIP/2.0")) {
            throw new MalformedMessageException(505, line.group(3) + " is not supported");
        }
        Received received = Messages.identify(new Received(), raw).named(line.group(1), line.group(2));
        MessageChannel channel = stack.channel(link, unused -> {});
        SIPServerTransaction known = (SIPServerTransaction) stack.findTransaction(received.getTransactionId(), true);
        boolean ack = received.getMethod().equals("ACK");
        if (ack && received.getToTag() != null && (known == null || known.getLastResponseStatusCode() < 300)) {
            // The ACK of a 2xx belongs to no transaction, and has no response.
            listener.accept(
                    arrival(
                            new RequestId(received.getTransactionId() + ".ack"),
                            received,
                            received.toRequest(line.group(2), raw),
                            link),
                    (response, contactUser) -> {});
        } else if (known != null) {
            known.processRequest(received, channel);
        } else if (!ack) {
            start(received, received.toRequest(line.group(2), raw), link, channel);
        }
    }

    private void start(Received received, Request request, Link link, MessageChannel channel)
            throws MalformedMessageException {
        if (stack.transactionCount() >= MAX_TRANSACTIONS) {
            throw new MalformedMessageException(
                    503, "the server is overloaded: it holds " + MAX_TRANSACTIONS + " transactions");
        }
        var reply = new Reply(received, request, link, channel);
        listener.accept(arrival(new RequestId(received.getTransactionId()), received, request, link), reply);
        reply.startUnlessAnswered();
    }

    /** The transaction starts only once it is known to be needed. */
    private final class Reply implements Responder {
        private final Received received;
        private final Request request;
        private final Link link;
        private final MessageChannel channel;
        private @Nullable SIPServerTransaction transaction;
        private boolean answered;

        Reply(Received received, Request request, Link link, MessageChannel channel) {
            this.received = received;
            this.request = request;
            this.link = link;
            this.channel = channel;
        }

        void startUnlessAnswered() {
            if (!answered) {
                transaction();
            }
        }

        @Override
        public void respond(Response response, @Nullable String contactUser) {
            answered = true;
            if (response.successful()) {
                Strangers.proven(link.channel());
            }
            try {
                transaction().sendMessage(replies.toSip(response, contactUser, received, request, link));
            } catch (IOException | ParseException e) {
                LOG.warn("cannot answer {}: {}", link.hop(), e.getMessage());
            }
        }

        @Override
        public void respondStatelessly(Response response) {
            answered = true;
            replies.send(response, received, request, link);
        }

        private SIPServerTransaction transaction() {
            if (transaction == null) {
                transaction = stack.createServerTransaction(channel);
                transaction.setOriginalRequest(received);
                // Without a user of its own, the transaction would answer a CANCEL itself.
                transaction.setRequestInterface((sameRequest, sameChannel) -> {});
                stack.mapTransaction(transaction);
                transaction.processRequest(received, channel);
            }
            return transaction;
        }
    }

    private Arrival arrival(RequestId id, Received received, Request request, Link link)
            throws MalformedMessageException {
        boolean onlyByFlow = link.transport() != Transport.UDP || isBehindNat(received, request, link);
        String originator = Text.printable(
                ((Via) received.getViaHeaders().getLast()).getSentBy().encode(), MAX_SENT_BY_LENGTH);
        noteSource(received.getTopmostVia(), link);
        Request passed = request;
        if (request.method().equals("INVITE")) {
            for (Via via : received.getViaHeaders()) {
                passed = passed.with("Via", via.getHeaderValue());
            }
        }
        RequestId cancelled = request.method().equals("CANCEL") ? new RequestId(received.idAs("INVITE")) : null;
        return new Arrival(
                id,
                passed,
                link.peer().getAddress(),
                link.hop(),
                originator,
                onlyByFlow,
                cancelled,
                link.transport() == Transport.TLS ? Tls.certifiedNames(link.channel()) : List.of());
    }

    /** Whether a client that reaches us directly, and asks for rport, has a NAT or a load balancer in its way. */
    private boolean isBehindNat(Received received, Request request, Link link) {
        Via via = received.getTopmostVia();
        if (!via.hasParameter(Via.RPORT)
                || received.getViaHeaders().size() > 1
                || request.headers().first("Record-Route").isPresent()) {
            return false;
        }
        Hop source = link.hop();
        var sentBy = new Hop(Transport.UDP, NextHop.bare(via.getHost()), Replies.sentByPort(via));
        return request.headers().uris("Contact").stream()
                .flatMap(uri -> NextHop.of(uri).stream())
                .anyMatch(contact -> !contact.host().equals(source.host())
                        || (contact.equals(sentBy) && (!contact.equals(source) || own.isTranslated())));
    }

    /** RFC 3261 18.2.1 and RFC 3581. Nothing that the sender wrote may lead a response to another host. */
    private static void noteSource(Via via, Link link) throws MalformedMessageException {
        Hop source = link.hop();
        if (via.hasPort() && (via.getPort() < 1 || via.getPort() > NextHop.MAX_PORT)) {
            throw new MalformedMessageException("Via has no valid port");
        }
        try {
            via.setTransport(source.transport().name());
            via.removeParameter(Via.MADDR);
            via.removeParameter(Via.RECEIVED);
            if (via.hasParameter(Via.RPORT)) {
                via.setParameter(Via.RPORT, Integer.toString(source.port()));
            }
            if (via.hasParameter(Via.RPORT) || !via.getHost().equals(source.host())) {
                via.setReceived(source.host());
            }
        } catch (ParseException e) {
            throw new IllegalStateException("cannot note the source " + source, e);
        }
    }
}
