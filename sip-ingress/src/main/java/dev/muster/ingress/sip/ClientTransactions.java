package dev.muster.ingress.sip;

import dev.muster.events.Body;
import dev.muster.events.Headers;
import dev.muster.events.Request;
import dev.muster.events.Response;
import dev.muster.events.Result;
import dev.muster.events.Transport;
import dev.muster.ingress.Departure;
import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.header.RequestLine;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import io.netty.channel.ChannelFutureListener;
import java.io.IOException;
import java.security.SecureRandom;
import java.text.ParseException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.sip.TransactionState;

/** Sends a request over a link until it is answered or timer F fires (RFC 3261 17.1.2). */
final class ClientTransactions {
    private static final Pattern STATUS_LINE = Pattern.compile("(?i:SIP)/2\\.0\\s+([1-6][0-9]{2})(?:\\s.*)?");
    private static final SecureRandom RANDOM = new SecureRandom();

    private final TransactionStack stack;
    private final OwnAddress own;
    private final Map<String, Pending> pending = new HashMap<>();

    private record Pending(
            SIPClientTransaction transaction, Link link, ChannelFutureListener onClose, Consumer<Result> done) {}

    ClientTransactions(TransactionStack stack, OwnAddress own) {
        this.stack = stack;
        this.own = own;
    }

    /** The Contact names {@code contactTransport}, which is not the link's when only its size put a request on TCP. */
    void send(Departure departure, Link link, Transport contactTransport, Consumer<Result> done) {
        String branch = "z9hG4bK" + HexFormat.of().toHexDigits(RANDOM.nextLong());
        Headers headers =
                own.withContact(departure.request().headers(), departure.contactUser(), link, contactTransport);
        SIPRequest request;
        try {
            request = toSip(departure.request(), headers, own.via(link) + ";branch=" + branch + ";rport");
        } catch (MalformedMessageException | ParseException e) {
            done.accept(new Result.Unreachable("cannot build the request: " + e.getMessage()));
            return;
        }
        String id = request.getTransactionId();
        Consumer<String> failed = reason -> abandon(id, new Result.Unreachable(reason));
        SIPClientTransaction transaction = stack.createClientTransaction(request, stack.channel(link, failed));
        transaction.addEventListener(timerF -> finish(id, new Result.TimedOut()));
        ChannelFutureListener onClose = closed -> failed.accept(link.hop() + " closed before it answered");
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

    void receive(RawMessage raw) throws MalformedMessageException {
        Matcher line = STATUS_LINE.matcher(raw.startLine());
        int status = line.matches() ? Integer.parseInt(line.group(1)) : 0;
        // jain-sip would restart timer F at a provisional response, and the functions count on its 32 s.
        if (status < 200) {
            return;
        }
        SIPResponse response = Messages.identify(new SIPResponse(), raw);
        String id = response.getTransactionId();
        Pending request = pending.get(id);
        if (request != null && request.transaction().isMessagePartOfTransaction(response)) {
            var answer = new Response(status, response.getToTag(), headersOf(raw));
            // Timer K only absorbs repeated responses, and those are dropped here anyway.
            abandon(id, new Result.Answered(answer));
        }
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
        Headers identifying = Headers.NONE
                .with("Via", via)
                .with("From", Messages.nameAddress(request.from()))
                .with("To", Messages.nameAddress(request.to()))
                .with("Call-ID", request.callId())
                .with("CSeq", request.cseq() + " " + request.method());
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
