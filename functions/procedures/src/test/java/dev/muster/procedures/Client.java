package dev.muster.procedures;

import dev.muster.events.Delivery;
import dev.muster.events.Outcome;
import dev.muster.events.Psi;
import dev.muster.testkit.Xml;
import java.util.List;
import java.util.Map;

/** One client of one of our users, behind the core. */
public record Client(Agency agency, String user, String id) {
    public Draft publish(String... groups) {
        return publishWithPId("p", groups);
    }

    public Draft publishWithPId(String pId, String... groups) {
        return request("PUBLISH").body(Xml.info(user), Xml.groups(user, id, List.of(groups), pId));
    }

    public Draft subscribe() {
        return request("SUBSCRIBE").body(Xml.info(user));
    }

    /** Subscribes, and answers the first NOTIFY. */
    public Outcome follow() {
        Outcome accepted = subscribe().ok();
        agency.deliverAll();
        return accepted;
    }

    /** This client's groups, as a fetch shows them. */
    public List<String> groups() {
        return Agency.tuples(fetch()).getOrDefault(id, List.of());
    }

    /** The status of each of this client's groups, as a fetch shows it. */
    public Map<String, String> statuses() {
        return Xml.statuses(Agency.body(fetch()), id);
    }

    public Draft request(String method) {
        return new Draft(agency, method, Psi.PARTICIPATING, Agency.publicIdentity(user), Draft.core(id));
    }

    private Delivery fetch() {
        Delivery notify = subscribe().with("Expires", "0").ok().deliveries().stream()
                .filter(delivery -> delivery.request().method().equals("NOTIFY"))
                .reduce((earlier, own) -> own)
                .orElseThrow();
        agency.outbox.remove(notify);
        agency.answer(notify, 200);
        return notify;
    }
}
