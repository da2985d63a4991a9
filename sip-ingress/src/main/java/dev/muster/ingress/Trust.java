package dev.muster.ingress;

import dev.muster.events.AddressRange;
import dev.muster.events.Flow;
import dev.muster.events.Hop;
import dev.muster.events.IngressId;
import dev.muster.events.Sender;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which addresses are believed. Any other is believed about nothing.
 *
 * @param partners the addresses of each partner, by its domain
 */
public record Trust(List<AddressRange> trustedPeers, Map<String, List<AddressRange>> partners) {
    public boolean believes(InetAddress address) {
        return Stream.concat(trustedPeers.stream(), partners.values().stream().flatMap(List::stream))
                .anyMatch(range -> range.contains(address));
    }

    Sender senderOf(Arrival arrival, IngressId self) {
        return senderAt(
                arrival.address(),
                arrival.source(),
                arrival.originator(),
                arrival.onlyByFlow() ? new Flow(self, arrival.source()) : null);
    }

    Sender senderAt(InetAddress address, Hop source, String originator, @Nullable Flow flow) {
        Predicate<List<AddressRange>> includesSender =
                ranges -> ranges.stream().anyMatch(range -> range.contains(address));
        List<String> domains = partners.entrySet().stream()
                .filter(partner -> includesSender.test(partner.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        return new Sender(source, originator, includesSender.test(trustedPeers), domains, flow);
    }
}
