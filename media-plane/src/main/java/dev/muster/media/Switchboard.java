package dev.muster.media;

import static java.util.stream.Collectors.toSet;

import dev.muster.events.CallNews;
import dev.muster.events.Emergency;
import dev.muster.events.MediaNode;
import dev.muster.events.Participant;
import dev.muster.events.RequestId;
import dev.muster.events.Uri;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All calls of one node. All share two ports, so a packet's source address says whose it is. It has no thread of its own. */
final class Switchboard {
    /** A newcomer's 200 is on its way, and must get there before the first floor message. */
    static final Duration GREETING_DELAY = Duration.ofMillis(100);

    /** What was told this lately may not be in the store yet, or may be overtaken by older news. */
    static final Duration SETTLING_TIME = Duration.ofSeconds(20);

    private final Network network;
    private final Map<Uri, Call> calls = new HashMap<>();
    private final Map<RequestId, Member> members = new HashMap<>();
    private final Map<RequestId, Heard<Participant>> participants = new HashMap<>();
    private final Map<Uri, Heard<Emergency>> emergencies = new HashMap<>();

    /** Of several members that have given one address, the last is the one that is there now. */
    private final Map<InetSocketAddress, Deque<Member>> byAddress = new HashMap<>();

    private final Queue<Greeting> greetings = new ArrayDeque<>();

    private record Heard<T>(T news, Instant at) {}

    private record Greeting(Member member, boolean implicitRequest, Instant at) {}

    Switchboard(Network network) {
        this.network = network;
    }

    void hear(CallNews news, Instant now) {
        for (Emergency emergency : news.emergencies()) {
            Heard<Emergency> known = emergencies.get(emergency.call());
            if (known == null || known.news().changedAt().isBefore(emergency.changedAt())) {
                emergencies.put(emergency.call(), new Heard<>(emergency, now));
                showEmergency(emergency.call());
            }
        }
        for (Participant participant : news.participants()) {
            Heard<Participant> known = participants.get(participant.session());
            if (known == null || known.news().version() < participant.version()) {
                participants.put(participant.session(), new Heard<>(participant, now));
                apply(participant, now);
            }
        }
    }

    /** Takes everything that the store had about a shard at some moment after {@code askedAt}, and forgets the rest. */
    void relearn(int shard, CallNews stored, Instant askedAt, Instant now) {
        hear(stored, now);
        Set<RequestId> sessions =
                stored.participants().stream().map(Participant::session).collect(toSet());
        Set<Uri> groups = stored.emergencies().stream().map(Emergency::call).collect(toSet());
        Instant settled = askedAt.minus(SETTLING_TIME);
        for (Heard<Participant> heard : List.copyOf(participants.values())) {
            Participant participant = heard.news();
            if (MediaNode.shardOf(participant.call()) == shard
                    && heard.at().isBefore(settled)
                    && !sessions.contains(participant.session())) {
                participants.remove(participant.session());
                leave(participant);
            }
        }
        for (Heard<Emergency> heard : List.copyOf(emergencies.values())) {
            Uri group = heard.news().call();
            if (MediaNode.shardOf(group) == shard && heard.at().isBefore(settled) && !groups.contains(group)) {
                emergencies.remove(group);
                showEmergency(group);
            }
        }
    }

    void receiveFloor(InetSocketAddress from, ByteBuffer datagram, Instant now) {
        Member member = at(from);
        if (member != null && member.floorAddress().filter(from::equals).isPresent()) {
            FloorMessage.parse(datagram).forEach(message -> member.call.receive(member, message, now));
        }
    }

    void receiveSpeech(InetSocketAddress from, ByteBuffer packet, Instant now) {
        Member member = at(from);
        if (member != null && member.speechAddress().equals(from)) {
            member.call.forward(member, packet, now);
        }
    }

    void serveTimers(Instant now) {
        while (!greetings.isEmpty() && !now.isBefore(greetings.element().at())) {
            Greeting greeting = greetings.remove();
            if (members.containsKey(greeting.member().session)) {
                greeting.member().call.greet(greeting.member(), greeting.implicitRequest(), now);
            }
        }
        calls.values().forEach(call -> call.serveTimers(now));
    }

    private void apply(Participant participant, Instant now) {
        Participant.Media media = participant.media();
        if (media == null) {
            leave(participant);
            return;
        }
        Member member = members.get(participant.session());
        if (member == null) {
            member = new Member(participant, calls.computeIfAbsent(participant.call(), unused -> new Call(network)));
            members.put(member.session, member);
            member.call.add(member);
            showEmergency(participant.call());
        } else {
            unlist(member);
            member.update(participant);
        }
        for (InetSocketAddress address : addresses(member)) {
            byAddress.computeIfAbsent(address, unused -> new ArrayDeque<>(1)).add(member);
        }
        greetings.add(new Greeting(member, media.implicitRequest(), now.plus(GREETING_DELAY)));
    }

    private void leave(Participant participant) {
        Member member = members.remove(participant.session());
        if (member != null) {
            unlist(member);
            member.call.remove(member);
            if (member.call.isEmpty()) {
                calls.remove(participant.call());
            }
        }
    }

    private void unlist(Member member) {
        addresses(member)
                .forEach(address -> byAddress.computeIfPresent(
                        address, (same, there) -> there.remove(member) && there.isEmpty() ? null : there));
    }

    private void showEmergency(Uri group) {
        Heard<Emergency> heard = emergencies.get(group);
        Optional.ofNullable(calls.get(group)).ifPresent(call -> call.setEmergency(heard == null ? null : heard.news()));
    }

    private @Nullable Member at(InetSocketAddress address) {
        Deque<Member> there = byAddress.get(address);
        return there == null ? null : there.getLast();
    }

    private static List<InetSocketAddress> addresses(Member member) {
        return Stream.concat(Stream.of(member.speechAddress()), member.floorAddress().stream())
                .toList();
    }
}
