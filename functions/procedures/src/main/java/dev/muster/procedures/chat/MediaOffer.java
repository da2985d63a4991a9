package dev.muster.procedures.chat;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.muster.bodies.Sdp;
import dev.muster.events.AddressRange;
import dev.muster.events.Hop;
import dev.muster.events.MediaNode;
import dev.muster.events.Participant;
import dev.muster.events.Transport;
import dev.muster.procedures.sip.Refusal;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The streams of a session description that a chat call uses: AMR-WB speech, and floor control if it has that.
 *
 * @param format the speech stream's payload type
 */
public record MediaOffer(Sdp sdp, Sdp.Section audio, String format, Optional<Sdp.Section> floor) {
    private static final String CODEC = "AMR-WB/16000";
    private static final String FLOOR_FORMAT = "MCPTT";
    private static final String PRIORITY = "mc_priority";
    private static final String IMPLICIT_REQUEST = "mc_implicit_request";

    /** RFC 3264 6.1. */
    private static final Map<String, String> ANSWERING =
            Map.of("sendrecv", "sendrecv", "sendonly", "recvonly", "recvonly", "sendonly", "inactive", "inactive");

    /** RFC 4867 8.3.1: an answer repeats these, or must decline the format. */
    private static final Set<String> REPEATED = Set.of("octet-align", "mode-set");

    /** Refuses with 488, naming what is missing. */
    public static MediaOffer of(Optional<Sdp> description) {
        Sdp sdp = description.orElseThrow(() -> Refusal.notAcceptableHere("the request has no SDP offer"));
        Optional<Sdp.Section> floor = sdp.sections().stream()
                .filter(section -> section.port() != 0
                        && section.kind().equalsIgnoreCase("application")
                        && section.protocol().equalsIgnoreCase("udp"))
                .filter(section -> section.formats().stream().anyMatch(FLOOR_FORMAT::equalsIgnoreCase))
                .findFirst();
        return sdp.sections().stream()
                .filter(section -> section.port() != 0 && section.kind().equalsIgnoreCase("audio"))
                .flatMap(section -> section.formats().stream()
                        .filter(format -> isAmrWb(section, format))
                        .map(format -> new MediaOffer(sdp, section, format, floor)))
                .min(Comparator.comparing(offer -> offer.objection().isPresent()))
                .orElseThrow(() -> Refusal.notAcceptableHere("the SDP offers no audio in " + CODEC));
    }

    /** What our own media plane needs beyond the codec. A partner's may be less particular. */
    void requireCarriedBy(MediaNode node) {
        objection().ifPresent(reason -> {
            throw Refusal.notAcceptableHere(reason);
        });
        Stream.concat(Stream.of(audio), floor.stream()).map(MediaOffer::hop).forEach(hop -> {
            if (hop.host().contains(":") != node.host().contains(":")) {
                throw Refusal.notAcceptableHere("the media plane does not have the IP version of " + hop.host());
            }
        });
    }

    public Participant.Speech speech() {
        Hop address = hop(audio);
        boolean onHold = address.host().matches("[0.:]+");
        return new Participant.Speech(
                address,
                Integer.parseInt(format),
                "1".equals(audio.parameters(format).get("octet-align")),
                !onHold && Set.of("sendrecv", "recvonly").contains(direction()));
    }

    public Optional<Hop> floorAddress() {
        return floor.map(MediaOffer::hop).filter(hop -> !hop.host().matches("[0.:]+"));
    }

    /** The highest floor priority that it asks for. */
    int priority() {
        return Integer.parseInt(floorParameter(PRIORITY)
                .filter(value -> value.matches("[0-9]{1,3}"))
                .orElse("0"));
    }

    boolean hasImplicitRequest() {
        return floorParameter(IMPLICIT_REQUEST).isPresent();
    }

    /** Queueing is never answered, nor is the floor granted here: a Floor Granted does that. */
    Sdp answer(MediaNode node, int grantedPriority) {
        return new Sdp(sdp.sections().stream()
                .map(section -> section.equals(audio)
                        ? audioAnswer(node)
                        : floor.filter(section::equals).isPresent()
                                ? floorAnswer(section, node, grantedPriority)
                                : section.rejected())
                .toList());
    }

    private Sdp.Section audioAnswer(MediaNode node) {
        Stream<String> repeated = audio.parameters(format).entrySet().stream()
                .filter(parameter -> REPEATED.contains(parameter.getKey()))
                .map(parameter -> parameter.getKey() + "=" + parameter.getValue());
        List<String> attributes = Stream.of(
                        Stream.of("rtpmap:" + format + " " + CODEC),
                        fmtp(format, repeated),
                        Stream.of(requireNonNull(ANSWERING.get(direction()))))
                .flatMap(lines -> lines)
                .toList();
        return new Sdp.Section("audio", node.audioPort(), audio.protocol(), List.of(format), node.host(), attributes);
    }

    private Sdp.Section floorAnswer(Sdp.Section offered, MediaNode node, int grantedPriority) {
        Stream<String> parameters = Stream.concat(
                floorParameter(PRIORITY).map(any -> PRIORITY + "=" + grantedPriority).stream(),
                floorParameter(IMPLICIT_REQUEST).map(any -> IMPLICIT_REQUEST).stream());
        return new Sdp.Section(
                "application",
                node.floorPort(),
                offered.protocol(),
                List.of(FLOOR_FORMAT),
                node.host(),
                fmtp(FLOOR_FORMAT, parameters).toList());
    }

    private Optional<String> objection() {
        if (!audio.protocol().equalsIgnoreCase("RTP/AVP")) {
            return Optional.of("the media plane takes RTP/AVP, and not " + audio.protocol());
        }
        Map<String, String> parameters = audio.parameters(format);
        return Stream.of("crc", "robust-sorting", "interleaving")
                .filter(option -> !parameters.getOrDefault(option, "0").equals("0"))
                .map(option -> "the media plane does not take AMR-WB with " + option)
                .findFirst();
    }

    private String direction() {
        return audio.attributes().stream()
                .filter(ANSWERING::containsKey)
                .findFirst()
                .orElse("sendrecv");
    }

    private Optional<String> floorParameter(String name) {
        return floor.map(section -> section.parameters(FLOOR_FORMAT).get(name));
    }

    private static Stream<String> fmtp(String format, Stream<String> parameters) {
        return Stream.of(parameters.collect(joining(";")))
                .filter(text -> !text.isEmpty())
                .map(text -> "fmtp:" + format + " " + text);
    }

    private static boolean isAmrWb(Sdp.Section section, String format) {
        return format.matches("[0-9]{1,2}|1[01][0-9]|12[0-7]")
                && section.about(format, "rtpmap")
                        .filter(codec -> codec.matches("(?i)" + CODEC + "(/1)?"))
                        .isPresent();
    }

    private static Hop hop(Sdp.Section section) {
        InetAddress address = AddressRange.parse(section.address())
                .map(AddressRange::network)
                .filter(literal -> !literal.isMulticastAddress())
                .orElseThrow(() -> Refusal.notAcceptableHere(
                        "the SDP must give each stream a unicast IP address, and gives \"" + section.address() + "\""));
        return new Hop(Transport.UDP, address.getHostAddress(), section.port());
    }
}
