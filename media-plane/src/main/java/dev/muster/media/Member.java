package dev.muster.media;

import static java.util.Objects.requireNonNull;

import dev.muster.events.AddressRange;
import dev.muster.events.Hop;
import dev.muster.events.Participant;
import dev.muster.events.RequestId;
import dev.muster.events.Uri;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A participant in a call, and what floor control remembers of it. */
final class Member {
    final RequestId session;
    final Call call;

    private Participant participant;
    private InetSocketAddress speechAddress;
    private @Nullable InetSocketAddress floorAddress;

    /** From its latest floor message. */
    int ssrc;

    /** When it may next be told to stop talking. */
    Instant quietUntil = Instant.MIN;

    /** Whether it has had any floor message since it joined or changed. */
    boolean told;

    Member(Participant participant, Call call) {
        this.session = participant.session();
        this.call = call;
        this.participant = participant;
        speechAddress = address(media().speech().address());
        update(participant);
    }

    void update(Participant next) {
        told &= Objects.equals(media().floor(), requireNonNull(next.media()).floor());
        participant = next;
        speechAddress = address(media().speech().address());
        floorAddress = Optional.ofNullable(media().floor()).map(Member::address).orElse(null);
    }

    Uri user() {
        return participant.user();
    }

    Participant.Media media() {
        return requireNonNull(participant.media());
    }

    InetSocketAddress speechAddress() {
        return speechAddress;
    }

    Optional<InetSocketAddress> floorAddress() {
        return Optional.ofNullable(floorAddress);
    }

    private static InetSocketAddress address(Hop hop) {
        return new InetSocketAddress(
                AddressRange.parse(hop.host()).orElseThrow().network(), hop.port());
    }
}
