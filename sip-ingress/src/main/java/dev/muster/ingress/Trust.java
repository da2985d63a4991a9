package dev.muster.ingress;

import dev.muster.events.AddressRange;
import dev.muster.events.Flow;
import dev.muster.events.IngressId;
import dev.muster.events.Sender;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Which addresses are believed. Any other is believed about nothing.
 *
 * @param partners the addresses of each partner, by its domain
 */
public record Trust(List<AddressRange> trustedPeers, Map<String, List<AddressRange>> partners) {
    Sender senderOf(Arrival arrival, IngressId self) {
        Predicate<List<AddressRange>> includesSender =
                ranges -> ranges.stream().anyMatch(range -> range.contains(arrival.address()));
        List<String> domains = partners.entrySet().stream()
                .filter(partner -> includesSender.test(partner.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        Flow flow = arrival.onlyByFlow() ? new Flow(self, arrival.source()) : null;
        return new Sender(arrival.source(), arrival.originator(), includesSender.test(trustedPeers), domains, flow);
    }
}
