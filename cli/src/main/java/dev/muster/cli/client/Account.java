package dev.muster.cli.client;

import dev.muster.events.Uri;
import java.net.InetSocketAddress;
import java.time.Duration;

/**
 * Who a client is, and whom it talks to.
 *
 * @param server a SIP URI with the server's address and transport
 * @param local the client's own address; port 0 is any free one
 * @param patience how long to wait for a response, or for a NOTIFY that is due
 */
public record Account(
        Uri user,
        Uri publicIdentity,
        String clientId,
        Uri participatingPsi,
        String server,
        InetSocketAddress local,
        Duration patience) {}
