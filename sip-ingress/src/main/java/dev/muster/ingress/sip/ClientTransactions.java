package dev.muster.ingress.sip;

import dev.muster.events.Body;
import dev.muster.events.Deadlines;
import dev.muster.events.Headers;
import dev.muster.events.Request;
import dev.muster.events.Response;
import dev.muster.events.Result;
import dev.muster.events.Transport;
import dev.muster.ingress.Departure;
import dev.muster.ingress.Loop;
import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.header.RequestLine;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import io.netty.channel.ChannelFutureListener;
import java.io.IOException;
import java.security.SecureRandom;
import java.text.ParseException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.sip.TransactionState;

/** Sends a request over a link until it is answered or timer B or F fires (RFC 3261 17.1). */
final class ClientTransactions {
    private static final Pattern STATUS_LINE = Pattern.compile("(?i:SIP)/2\\.0\\s+([1-6][0-9]{2})(?:\\s.*)?");
    private static final SecureRandom RANDOM = new SecureRandom();

    /** Several times an SDP answer. A batch of reports must stay within what Lambda takes. */
    private static final int MAX_RESPONSE_BODY_BYTES = 32_000;

    private final TransactionStack stack;
    private final OwnAddress own;
    private final Loop loop;
    private final Invites invites;
    private final Map<String, Pending> pending = new HashMap<>();

    private record Pending(
            SIPClientTransaction transaction, Link link, ChannelFutureListener onClose, Consumer<Result> done) {}

    ClientTransactions(TransactionStack stack, OwnAddress own, Loop loop) {
        this.stack = stack;
        this.own = own;
        this.loop = loop;
        invites = new Invites(loop);
    }

    /** The Contact names {@code contactTransport}, which is not the link's when only its size put a request on TCP. */
    void send(Departure departure, Link link, Transport contactTransport, Consumer<Result> done) {
        Request request = departure.request();
        String via = own.via(link) + ";branch=z9hG4bK" + HexFormat.of().toHexDigits(RANDOM.nextLong()) + ";rport";
        Headers headers = own.withContact(request.headers(), departure.contactUser(), link, contactTransport);
        switch (request.method()) {
            case "ACK" -> {
                Runnable send = () -> start(request, headers, via, link, unused -> {});
                invites.acknowledged(request, send);
                send.run();
            }
            case "INVITE" -> {
                invites.sent(request, sibling -> start(sibling, sibling.headers(), via, link, unused -> {}));
                start(request, headers, via, link, result -> {
                    if (result instanceof Result.TimedOut) {
                        cancel(request);
                    }
                    done.accept(result);
                });
            }
            default -> start(request, headers, via, link, done);
        }
    }

    /** Cancels the INVITE with this request's Call-ID and CSeq. */
    void cancel(Request request) {
        invites.cancel(request.callId(), request.cseq());
    }

    void receive(RawMessage raw) throws MalformedMessageException {
        Matcher line = STATUS_LINE.matcher(raw.startLine());
        if (!line.matches()) {
            return;
        }
        int status = Integer.parseInt(line.group(1));
        SIPResponse response = Messages.identify(new SIPResponse(), raw);
        String id = id(response);
        Pending request = pending.get(id);
        if (response.getCSeq().getMethod().equals("INVITE")) {
            invites.received(status, response);
            if (status < 200 && request != null) {
                request.transaction().setState(TransactionState._TERMINATED);
            } // It is no longer repeated, but still awaited.
        }
        // jain-sip never sees a response: it would restart timer F at a provisional one, and the functions count on its
        // 32 s.
        if (status >= 200) {
            // Timer K only absorbs repeated responses, and those are dropped here anyway.
            abandon(
                    id,
                    new Result.Answered(new Response(status, response.getToTag(), headersOf(raw))
                            .withBody(raw.body().length() <= MAX_RESPONSE_BODY_BYTES ? raw.body() : Body.NONE)));
        }
    }

    private void start(Request content, Headers headers, String via, Link link, Consumer<Result> done) {
        SIPRequest request;
        try {
            request = toSip(content, headers, via);
        } catch (MalformedMessageException | ParseException e) {
            done.accept(new Result.Unreachable("cannot build the request: " + e.getMessage()));
            return;
        }
        if (content.method().equals("ACK")) {
            link.write(request.encodeAsBytes(link.transport().name()));
            return;
        }
        String id = id(request);
        Consumer<String> failed = reason -> abandon(id, new Result.Unreachable(reason));
        SIPClientTransaction transaction = stack.createClientTransaction(request, stack.channel(link, failed));
        transaction.addEventListener(timerF -> finish(id, new Result.TimedOut()));
        if (content.method().equals("INVITE")) {
            loop.schedule(Deadlines.TIMER_F, () -> abandon(id, new Result.TimedOut()));
        }
        ChannelFutureListener onClose =
                closed -> failed.accept(link.hop() + " closed before it answered" + link.failure());
        pending.put(id, new Pending(transaction, link, onClose, done));
        stack.addTransaction(transaction);
        try {
            transaction.sendMessage(request);
        } catch (IOException e) {
            failed.accept(String.valueOf(e.getMessage()));
        }
        if (link.transport() != Transport.UDP && pending.containsKey(id)) {
            link.channel().closeFuture().addListener(onClose);
        }
    }

    /** RFC 3261 17.1.3. */
    private static String id(SIPMessage message) {
        return String.valueOf(message.getTopmostVia().getBranch()).toLowerCase(Locale.ROOT) + " "
                + message.getCSeq().getMethod();
    }

    /** A header that cannot be read must not turn an answer into silence. */
    private static Headers headersOf(RawMessage response) {
        try {
            return Messages.others(response);
        } catch (MalformedMessageException e) {
            return Headers.NONE;
        }
    }

    private void abandon(String id, Result result) {
        Pending request = pending.get(id);
        if (request != null) {
            request.transaction().setState(TransactionState._TERMINATED);
            finish(id, result);
        }
    }

    private void finish(String id, Result result) {
        Pending request = pending.remove(id);
        if (request != null) {
            request.link().channel().closeFuture().removeListener(request.onClose());
            request.done().accept(result);
        }
    }

    private static SIPRequest toSip(Request request, Headers headers, String via)
            throws MalformedMessageException, ParseException {
        Headers identifying = Headers.NONE.with("Via", via).with(Messages.identifying(request));
        var sip = new SIPRequest();
        sip.setRequestLine(new RequestLine(new GenericURI(request.uri()), request.method()));
        Messages.identify(sip, new RawMessage("", identifying, null, Body.NONE));
        Messages.complete(
                sip,
                headers.first("Max-Forwards").isPresent() ? headers : headers.with("Max-Forwards", 70),
                request.body());
        return sip;
    }
}
