package dev.muster.events;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a request came from, and what that address is believed about.
 *
 * @param originator the sent-by of the first Via, which behind a proxy tells one device from another
 * @param trustedPeer whether the address is one of {@code trusted-peers}
 * @param partners the domains of the partners that list the address
 * @param flow the way back, if only the receiving ingress has it
 */
public record Sender(
        Hop source,
        String originator,
        boolean trustedPeer,
        List<String> partners,
        @Nullable Flow flow) {}
