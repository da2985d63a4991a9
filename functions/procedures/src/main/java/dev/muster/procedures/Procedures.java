package dev.muster.procedures;

import static java.util.Objects.requireNonNull;

import dev.muster.bodies.MalformedBodyException;
import dev.muster.events.Caller;
import dev.muster.events.Event;
import dev.muster.events.FunctionName;
import dev.muster.events.Incoming;
import dev.muster.events.Invocation;
import dev.muster.events.LogContext;
import dev.muster.events.Outcome;
import dev.muster.events.Psi;
import dev.muster.events.Response;
import dev.muster.procedures.access.Authenticator;
import dev.muster.procedures.access.Register;
import dev.muster.procedures.access.SettingsPublish;
import dev.muster.procedures.admin.Api;
import dev.muster.procedures.admin.RefusedRequests;
import dev.muster.procedures.admin.Statuses;
import dev.muster.procedures.admin.Transfer;
import dev.muster.procedures.chat.ChatInvite;
import dev.muster.procedures.chat.Sessions;
import dev.muster.procedures.controlling.CallRecords;
import dev.muster.procedures.controlling.GroupDataSubscribe;
import dev.muster.procedures.controlling.GroupPublish;
import dev.muster.procedures.controlling.GroupSubscribe;
import dev.muster.procedures.controlling.GroupWatches;
import dev.muster.procedures.controlling.ImplicitAffiliation;
import dev.muster.procedures.controlling.MemberEntries;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.directory.Provisioner;
import dev.muster.procedures.directory.Regrouper;
import dev.muster.procedures.dispatch.AffiliationCommand;
import dev.muster.procedures.dispatch.DocumentGet;
import dev.muster.procedures.dispatch.DocumentSubscribe;
import dev.muster.procedures.dispatch.Enrolments;
import dev.muster.procedures.dispatch.Recommendations;
import dev.muster.procedures.history.History;
import dev.muster.procedures.participating.ClientPublish;
import dev.muster.procedures.participating.ClientSubscribe;
import dev.muster.procedures.participating.Identities;
import dev.muster.procedures.participating.MandatoryChange;
import dev.muster.procedures.participating.OwnerNotify;
import dev.muster.procedures.participating.SignOns;
import dev.muster.procedures.participating.UserEntries;
import dev.muster.procedures.participating.UserSeating;
import dev.muster.procedures.permission.Reliances;
import dev.muster.procedures.relay.Relays;
import dev.muster.procedures.sip.Refusal;
import dev.muster.procedures.sip.Verdict;
import dev.muster.procedures.storage.Parallel;
import dev.muster.procedures.storage.RecordName;
import dev.muster.procedures.storage.RecordTooLargeException;
import dev.muster.procedures.storage.Records;
import dev.muster.procedures.storage.Tally;
import dev.muster.procedures.upkeep.Reviewer;
import dev.muster.procedures.upkeep.Revocations;
import dev.muster.procedures.upkeep.Settlers;
import dev.muster.procedures.upkeep.Upkeep;
import dev.muster.procedures.watch.Watches;
import dev.muster.store.Key;
import dev.muster.store.Store;
import dev.muster.store.StoreException;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The functions, wired to one store. It holds no state that matters, and any number of threads may call it. */
public final class Procedures {
    private static final Logger LOG = LoggerFactory.getLogger(Procedures.class);

    private final Directory directory;
    private final ClientPublish clientPublish;
    private final ClientSubscribe clientSubscribe;
    private final GroupPublish groupPublish;
    private final GroupSubscribe groupSubscribe;
    private final OwnerNotify ownerNotify;
    private final Authenticator authenticator;
    private final Register register;
    private final SettingsPublish settingsPublish;
    private final Relays relays;
    private final CallRecords calls;
    private final Sessions sessions;
    private final ChatInvite chatInvite;
    private final DocumentSubscribe documentSubscribe;
    private final DocumentGet documentGet;
    private final AffiliationCommand affiliationCommand;
    private final Upkeep upkeep;
    private final Api api;
    private final RefusedRequests refusedRequests;
    private final Tally tally;

    /** The executor is for calls to the store that one invocation makes side by side; see {@link Parallel}. */
    public Procedures(Store store, InstantSource clock, Executor executor) {
        var records = new Records(store, clock);
        var parallel = new Parallel(executor);
        directory = new Directory(records, clock);
        tally = records.tally();
        var history = new History(records, directory, clock);
        var identities = new Identities(records, directory, clock);
        authenticator = new Authenticator(records, directory, identities);
        var reliances = new Reliances(records, clock, parallel);
        calls = new CallRecords(records);
        var groupWatches = new GroupWatches(records, history, directory, calls, clock);
        var members = new MemberEntries(records, history, groupWatches);
        var groupData = new GroupDataSubscribe(directory, groupWatches, reliances);
        var documents = UserEntries.documents(records, clock);
        var watches = new Watches(records, history, directory, documents, parallel);
        var users = new UserEntries(records, history, directory, members, watches, clock, parallel);
        var enrolments = new Enrolments(directory, watches, users, clock, parallel);
        var recommendations = new Recommendations(records, directory, users, parallel);
        var revocations = new Revocations(records, users, members, groupWatches, clock);
        var signOns = new SignOns(directory, users, identities, parallel);
        register = new Register(directory, identities, signOns, clock);
        settingsPublish = new SettingsPublish(directory, identities, signOns, clock);
        var seating = new UserSeating(records, directory, users, clock);
        sessions = new Sessions(
                records, directory, seating, new ImplicitAffiliation(records, members), calls, groupWatches);
        chatInvite = new ChatInvite(directory, identities, seating, sessions, calls, clock);
        relays = new Relays(records, directory, reliances);
        clientPublish = new ClientPublish(directory, identities, users, parallel);
        clientSubscribe = new ClientSubscribe(directory, identities, users, groupData, relays, reliances);
        groupPublish = new GroupPublish(directory, members);
        groupSubscribe = new GroupSubscribe(directory, members, groupData);
        ownerNotify = new OwnerNotify(users);
        documentSubscribe =
                new DocumentSubscribe(directory, identities, watches, enrolments, reliances, clock, parallel);
        documentGet = new DocumentGet(directory, identities, authenticator, documents);
        affiliationCommand = new AffiliationCommand(
                directory, identities, new MandatoryChange(directory, users, parallel), recommendations);
        upkeep = new Upkeep(
                store,
                clock,
                parallel,
                new Settlers(
                        users,
                        members,
                        groupWatches,
                        watches,
                        relays,
                        enrolments,
                        recommendations,
                        reliances,
                        sessions,
                        revocations,
                        new Reviewer(records, directory, users, groupWatches, calls, sessions, clock, parallel)));
        refusedRequests = new RefusedRequests(history, directory, identities);
        var provisioner = new Provisioner(store, clock, executor);
        api = new Api(
                directory,
                provisioner,
                new Regrouper(provisioner, directory, parallel),
                new Statuses(directory, provisioner, users, watches, groupWatches, calls, parallel),
                history,
                new Transfer(store, users, parallel),
                clock);
    }

    /** Runs a function. A request always gets a response, even when the store fails. */
    public Outcome invoke(FunctionName function, Invocation invocation) {
        return LogContext.within(
                        function, invocation.event(), () -> run(function, invocation.event(), invocation.caller()))
                .counting(tally.drain());
    }

    private Outcome run(FunctionName function, Event event, Caller caller) {
        if (function == FunctionName.ADMIN && event instanceof Event.Admin request) {
            return Outcome.of(api.handle(request));
        }
        if (function == FunctionName.EXPIRY && event instanceof Event.Owed) {
            return Outcome.of(Api.json(200, upkeep.backlog()));
        }
        if (event instanceof Event.ToPsi request) {
            var admitted = new AtomicReference<Incoming>();
            Outcome outcome = answer(request.incoming()::logLine, () -> {
                admitted.set(admit(request));
                return toPsi(function, request, requireNonNull(admitted.get()), caller);
            });
            // Only now, so that a stranger cannot write to the history.
            if (admitted.get() != null && outcome.response() != null) {
                refusedRequests.note(admitted.get(), outcome.response());
            }
            return outcome;
        }
        if (event instanceof Event.InDialog request) {
            Key record = RecordName.key(request.record());
            return answer(
                    request.incoming()::logLine,
                    () -> inDialog(function, record, authenticator.admitInDialog(request.incoming()), caller));
        }
        if (function == FunctionName.AFFILIATION_WATCH && event instanceof Event.XcapGet get) {
            return answer(get::logLine, () -> documentGet.handle(get));
        }
        if (function == FunctionName.CHAT_SESSION && event instanceof Event.Cancel cancel) {
            return answer(
                    cancel.incoming()::logLine, () -> sessions.cancel(cancel.invite(), cancel.incoming(), caller));
        }
        if (function == FunctionName.CHAT_SESSION && event instanceof Event.CallsIn question) {
            return Outcome.delivering(List.of(), false).telling(calls.in(question.shard()));
        }
        if (function == FunctionName.DELIVERY && event instanceof Event.Reports reports) {
            return upkeep.record(reports.reports(), caller);
        }
        if (function == FunctionName.EXPIRY && event instanceof Event.Due) {
            return upkeep.serveDue(caller);
        }
        if (function == FunctionName.EXPIRY && event instanceof Event.Restart) {
            return upkeep.recover(caller);
        }
        throw new IllegalArgumentException(
                function.label() + " does not take " + event.getClass().getSimpleName());
    }

    private Incoming admit(Event.ToPsi event) {
        if (event.psi() != Psi.PARTICIPATING && event.incoming().sender().isDirect()) {
            throw Refusal.forbidden("only a partner may send here");
        }
        return authenticator.admit(event.incoming());
    }

    private Verdict toPsi(FunctionName function, Event.ToPsi event, Incoming incoming, Caller caller) {
        Psi psi = event.psi();
        return switch (function) {
            case CLIENT_PUBLISH -> clientPublish.handle(psi, incoming, caller);
            case CLIENT_SUBSCRIBE -> clientSubscribe.handle(psi, incoming, caller);
            case GROUP_PUBLISH -> groupPublish.handle(incoming, caller);
            case GROUP_SUBSCRIBE -> groupSubscribe.handle(incoming, caller);
            case AFFILIATION_WATCH -> documentSubscribe.handle(psi, incoming, caller);
            case AFFILIATION_COMMAND -> affiliationCommand.handle(psi, incoming, caller);
            case CHAT_SESSION ->
                incoming.request().method().equals("OPTIONS")
                        ? chatInvite.vouch(incoming)
                        : chatInvite.handle(new Event.ToPsi(psi, incoming, event.congested()), caller);
            case AUTHORISATION ->
                incoming.request().method().equals("REGISTER")
                        ? register.handle(incoming, caller)
                        : settingsPublish.handle(incoming, caller);
            case PARTNER_NOTIFY, DELIVERY, EXPIRY, ADMIN ->
                throw new IllegalArgumentException(function.label() + " has no PSI");
        };
    }

    private Verdict inDialog(FunctionName function, Key record, Incoming incoming, Caller caller) {
        return switch (function) {
            case CLIENT_SUBSCRIBE -> clientSubscribe.handleInDialog(record, incoming, caller);
            case GROUP_SUBSCRIBE -> groupSubscribe.handleInDialog(record, incoming, caller);
            case PARTNER_NOTIFY ->
                Relays.owns(record)
                        ? relays.notify(record, incoming, caller)
                        : ownerNotify.handle(record, incoming, caller);
            case AFFILIATION_WATCH -> documentSubscribe.handleInDialog(record, incoming, caller);
            case CHAT_SESSION -> sessions.handleInDialog(record, incoming, caller);
            case CLIENT_PUBLISH, GROUP_PUBLISH, AUTHORISATION, AFFILIATION_COMMAND, DELIVERY, EXPIRY, ADMIN ->
                throw Refusal.noSuchSubscription();
        };
    }

    private Outcome answer(BiFunction<Object, String, String> logLine, Supplier<Verdict> procedure) {
        String warnAgent = "muster";
        Verdict verdict;
        try {
            warnAgent = directory.system().warnAgent();
            verdict = procedure.get();
        } catch (Refusal refusal) {
            verdict = refused(refusal, warnAgent, "");
        } catch (MalformedBodyException e) {
            verdict = refused(Refusal.badRequest(requireNonNull(e.getMessage())), warnAgent, "");
        } catch (RecordTooLargeException e) {
            verdict = refused(Refusal.forbidden(requireNonNull(e.getMessage())), warnAgent, "");
        } catch (StoreException e) {
            verdict = refused(Refusal.unavailable("the store is not available"), warnAgent, ": " + e.getMessage());
        }
        Response response = verdict.outcome().response();
        LOG.atLevel(response != null && response.status() == 503 ? Level.WARN : Level.INFO)
                .log(logLine.apply(response == null ? "forwarded" : response.status(), verdict.summary()));
        return verdict.outcome();
    }

    private static Verdict refused(Refusal refusal, String warnAgent, String onlyForTheLog) {
        return new Verdict(Outcome.of(refusal.response(warnAgent)), refusal.reason() + onlyForTheLog);
    }
}
