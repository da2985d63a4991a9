package dev.muster.procedures.subscription;

import static dev.muster.procedures.Agency.EMS;
import static dev.muster.procedures.Agency.FIRE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.events.Caller;
import dev.muster.events.Delivery;
import dev.muster.events.Flow;
import dev.muster.events.Hop;
import dev.muster.events.IngressId;
import dev.muster.events.Outcome;
import dev.muster.events.Result;
import dev.muster.events.Sender;
import dev.muster.events.Transport;
import dev.muster.procedures.AgencyTest;
import dev.muster.procedures.Draft;
import dev.muster.testkit.Race;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Which ingress sends a NOTIFY, when several share the store. */
class SeveralIngressesTest extends AgencyTest {
    private static final Caller A = new Caller(new IngressId("a"), false);
    private static final Caller B = new Caller(new IngressId("b"), false);

    @BeforeEach
    void startAtA() {
        agency.caller = A;
    }

    @Test
    void anyIngressContinuesADialog() {
        Draft subscribe = handheld.subscribe();
        Outcome accepted = subscribe.ok();
        agency.deliverAll();

        agency.caller = B;
        subscribe.refresh(accepted, 2).ok();

        assertThat(agency.deliverOne().request().cseq()).isEqualTo(2);
    }

    @Test
    void aNotifyIsLeftForTheIngressThatHoldsTheConnection() {
        followOverAConnectionToA();

        agency.caller = B;
        assertThat(handheld.publish(FIRE).ok().deliveries()).isEmpty();
        assertThat(askAt(B, Duration.ofSeconds(1))).isEmpty();

        assertThat(askAt(A, Duration.ZERO)).hasSize(1);
    }

    @Test
    void anotherTakesOverWhenTheHolderIsGoneAndDoesNotWaitAgain() {
        followOverAConnectionToA();
        agency.caller = B;
        handheld.publish(FIRE).ok();

        assertThat(askAt(B, Flow.HANDOVER)).hasSize(1);
        agency.deliverAll();

        assertThat(handheld.publish(EMS).ok().deliveries()).hasSize(1);
    }

    @Test
    void anIngressThatIsCutOffDoesNotEndASubscription() {
        handheld.subscribe().ok();
        agency.report(agency.outbox.remove(), new Result.TimedOut());

        assertThat(askAt(A, Duration.ofSeconds(2))).isEmpty();
        assertThat(askAt(B, Duration.ZERO)).hasSize(1);
    }

    @Test
    void aSubscriberThatNoIngressReachesIsDropped() {
        handheld.subscribe().ok();
        agency.report(agency.outbox.remove(), new Result.TimedOut());
        askAt(B, Duration.ofSeconds(1));
        agency.report(agency.outbox.remove(), new Result.TimedOut());

        assertThat(askAt(A, Duration.ofMinutes(1))).isEmpty();

        agency.caller = new Caller(new IngressId("c"), false);
        assertThat(handheld.publish(FIRE).ok().deliveries()).isEmpty();
    }

    @Test
    void whatIsDueIsDoneOnce() throws Exception {
        handheld.subscribe().with("Expires", "5").ok();
        agency.deliverAll();
        agency.clock.advance(Duration.ofSeconds(5));

        Race.of(Collections.nCopies(4, () -> agency.after(Duration.ZERO)));

        assertThat(agency.outbox).hasSize(1);
    }

    private void followOverAConnectionToA() {
        var hop = new Hop(Transport.TCP, "127.0.0.1", 40_000);
        handheld.subscribe()
                .from(new Sender(hop, "radio", true, List.of(), new Flow(A.id(), hop)))
                .ok();
        agency.deliverAll();
    }

    private List<Delivery> askAt(Caller ingress, Duration after) {
        agency.caller = ingress;
        return agency.after(after).deliveries();
    }
}
