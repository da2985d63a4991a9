package dev.muster.events;

import java.util.stream.Stream;

/**
 * A SIP request without its Via, which belongs to the ingress.
 *
 * @param headers those that have no component of their own
 */
public record Request(
        String method, String uri, String callId, long cseq, Party from, Party to, Headers headers, Body body) {

    public Request with(Headers more) {
        return new Request(
                method,
                uri,
                callId,
                cseq,
                from,
                to,
                new Headers(Stream.concat(headers.list().stream(), more.list().stream())
                        .toList()),
                body);
    }

    public Request with(String name, Object value) {
        return new Request(method, uri, callId, cseq, from, to, headers.with(name, value), body);
    }
}
