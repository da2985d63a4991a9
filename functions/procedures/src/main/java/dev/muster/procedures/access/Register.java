package dev.muster.procedures.access;

import dev.muster.bodies.EmbeddedRequest;
import dev.muster.bodies.Parts;
import dev.muster.events.Body;
import dev.muster.events.Caller;
import dev.muster.events.Header;
import dev.muster.events.Headers;
import dev.muster.events.Incoming;
import dev.muster.events.Outcome;
import dev.muster.events.Request;
import dev.muster.events.Response;
import dev.muster.events.Uri;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.identity.ClientId;
import dev.muster.procedures.identity.UserId;
import dev.muster.procedures.participating.Binding;
import dev.muster.procedures.participating.Identities;
import dev.muster.procedures.participating.SignOns;
import dev.muster.procedures.sip.Destination;
import dev.muster.procedures.sip.Interval;
import dev.muster.procedures.sip.Publication;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Requests;
import dev.muster.procedures.sip.Verdict;
import java.time.InstantSource;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A REGISTER: a radio's own, which binds its Contact (RFC 3261 10.3), or the core's on its behalf (7.3.2). */
public final class Register {
    private static final Interval DEFAULT_INTERVAL = new Interval(3_600);
    private static final Pattern EXPIRES = Pattern.compile("(?i)>.*;expires=\"?([0-9]+)");
    private static final int MAX_CONTACTS = 8;
    private static final int MAX_CONTACT_LENGTH = 500;

    private final Directory directory;
    private final Identities identities;
    private final SignOns signOns;
    private final InstantSource clock;

    public Register(Directory directory, Identities identities, SignOns signOns, InstantSource clock) {
        this.directory = directory;
        this.identities = identities;
        this.signOns = signOns;
        this.clock = clock;
    }

    public Verdict handle(Incoming incoming, Caller caller) {
        Request request = incoming.request();
        Uri identity = Uri.of(request.to().uri());
        if (incoming.sender().isDirect()
                ? !Requests.assertedIdentities(request).contains(identity)
                : !incoming.sender().trustedPeer()) {
            throw Refusal.forbidden("the sender may not register " + identity);
        }
        Parts outer = Parts.of(request.body());
        Optional<EmbeddedRequest> embedded =
                outer.embeddedRegister().filter(any -> incoming.sender().trustedPeer());
        Parts parts = embedded.map(inner -> Parts.of(inner.body())).orElse(outer);
        List<String> contacts = request.headers().all("Contact");
        Interval interval = contacts.stream()
                .findFirst()
                .flatMap(Register::own)
                .or(() -> Interval.of(request))
                .orElse(DEFAULT_INTERVAL);
        boolean everyContact = contacts.contains("*");
        if (everyContact && (contacts.size() > 1 || !interval.isZero())) {
            throw Refusal.badRequest("Contact: * must be alone, with Expires: 0");
        }
        List<Binding> wanted = embedded.isPresent() ? List.of() : wanted(incoming, identity);
        // A client that no longer offers MCPTT has logged off, though it stays registered with the core.
        Interval granted = embedded.filter(inner -> !inner.hasContactWith(Requests.FEATURE_TAGS.get(0)))
                        .isPresent()
                ? Interval.ZERO
                : interval;
        boolean wholeIdentity =
                embedded.isPresent() || everyContact || (incoming.sender().trustedPeer() && !contacts.isEmpty());
        var registration = new SignOns.Registration(identity, wanted, wholeIdentity, granted);

        Optional<SignOns.Authorised> authorised = parts.accessToken()
                .filter(any -> !granted.isZero())
                .map(token -> new SignOns.Authorised(
                        SettingsPublish.authorised(token, directory, clock.instant()),
                        new ClientId(Requests.required(
                                Requests.mcpttInfo(parts).clientId(), "mcptt-info has no <mcptt-client-id>"))));
        List<UserId> users = Stream.concat(
                        authorised.map(client -> client.user().id()).stream(), identities.usersOf(identity))
                .distinct()
                .toList();
        if (users.isEmpty() && !granted.isZero()) {
            throw Refusal.notFound("141 user unknown to the participating function");
        }
        Outcome outcome = Outcome.delivering(List.of(), false);
        var bound = new LinkedHashSet<String>();
        Body body = Body.NONE;
        for (UserId user : users) {
            Optional<SignOns.Authorised> own =
                    authorised.filter(client -> client.user().id().equals(user));
            SignOns.Registered registered = signOns.register(user, registration, own, incoming, caller);
            outcome = outcome.withMore(List.of(), registered.deliveries());
            bound.addAll(registered.contacts());
            body = own.isPresent() ? registered.body() : body;
        }
        Response ok = Response.of(200)
                .with("Expires", interval)
                .with(new Headers(bound.stream()
                        .map(contact -> new Header("Contact", contact))
                        .toList()))
                .withBody(body);
        return new Verdict(
                Outcome.of(ok).plus(outcome),
                identity + " of " + users + " is registered for " + granted + " s"
                        + authorised
                                .map(client -> ", with the client " + client.client())
                                .orElse(""));
    }

    private List<Binding> wanted(Incoming incoming, Uri identity) {
        Request request = incoming.request();
        List<String> contacts = request.headers().all("Contact").stream()
                .filter(contact -> !contact.equals("*"))
                .toList();
        if (contacts.size() > MAX_CONTACTS) {
            throw Refusal.badRequest("a REGISTER may have at most " + MAX_CONTACTS + " Contacts");
        }
        return contacts.stream()
                .map(contact -> {
                    String uri = contact.substring(1, contact.indexOf('>'));
                    if (uri.length() > MAX_CONTACT_LENGTH || Uri.of(uri).host().isEmpty()) {
                        throw Refusal.badRequest(
                                "a Contact must be a SIP URI of at most " + MAX_CONTACT_LENGTH + " characters");
                    }
                    var destination = new Destination(
                            uri,
                            identity.toString(),
                            Headers.NONE,
                            request.headers().first(Headers.NEXT_HOP).orElse(uri),
                            incoming.sender().flow());
                    Interval interval =
                            own(contact).or(() -> Interval.of(request)).orElse(DEFAULT_INTERVAL);
                    return new Binding(identity, null, destination, interval.from(clock.instant()), Publication.NONE);
                })
                .toList();
    }

    private static Optional<Interval> own(String contact) {
        Matcher expires = EXPIRES.matcher(contact);
        return expires.find() ? Interval.parse(expires.group(1)) : Optional.empty();
    }
}
