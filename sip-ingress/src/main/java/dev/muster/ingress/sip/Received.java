package dev.muster.ingress.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.events.Request;
import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.header.From;
import gov.nist.javax.sip.header.RequestLine;
import gov.nist.javax.sip.header.To;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.text.ParseException;
import java.util.Arrays;
import java.util.Base64;

/** jain-sip tells transactions apart by branch alone, which two senders may share (RFC 3261 17.2.3). */
final class Received extends SIPRequest {
    private String id = "";

    Received named(String method, String uri) throws MalformedMessageException {
        if (!getCSeq().getMethod().equals(method)) {
            throw new MalformedMessageException("the method in CSeq is not " + method);
        }
        try {
            setRequestLine(new RequestLine(new GenericURI(uri), method));
        } catch (ParseException e) {
            throw new MalformedMessageException("the Request-URI is malformed: " + uri);
        }
        id = idAs(method.equals("ACK") ? "INVITE" : method);
        return this;
    }

    /** The ID of the transaction with its branch and this method. */
    String idAs(String method) {
        Via via = getTopmostVia();
        return digest(String.join(
                "\n",
                String.valueOf(via.getBranch()),
                via.getSentBy().encode(),
                getCallId().getCallId(),
                String.valueOf(getFromTag()),
                Long.toString(getCSeq().getSeqNumber()),
                method));
    }

    Request toRequest(String uri, RawMessage raw) throws MalformedMessageException {
        return new Request(
                getMethod(),
                uri,
                getCallId().getCallId(),
                getCSeq().getSeqNumber(),
                Messages.party((From) getFrom()),
                Messages.party((To) getTo()),
                Messages.others(raw),
                raw.body());
    }

    @Override
    public String getTransactionId() {
        return id;
    }

    private static String digest(String text) {
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
            return Base64.getUrlEncoder().encodeToString(Arrays.copyOf(hash, 12));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
