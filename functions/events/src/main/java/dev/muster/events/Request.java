package dev.muster.events;

/**
 * A SIP request. Its Via belongs to the ingress, and is kept only in a received INVITE, for its {@link ReturnPath}.
 *
 * @param headers those that have no component of their own
 */
public record Request(
        String method, String uri, String callId, long cseq, Party from, Party to, Headers headers, Body body) {

    public Request with(Headers more) {
        return new Request(method, uri, callId, cseq, from, to, headers.with(more), body);
    }

    public Request withOnly(Headers all) {
        return new Request(method, uri, callId, cseq, from, to, all, body);
    }

    public Request with(String name, Object value) {
        return new Request(method, uri, callId, cseq, from, to, headers.with(name, value), body);
    }
}
