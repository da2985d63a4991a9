package dev.muster.procedures;

import dev.muster.events.Delivery;
import dev.muster.events.Outcome;
import dev.muster.events.Response;
import dev.muster.events.Result;

/** The partner example.net, played by a test one message at a time. */
public final class PartnerScript {
    public static final String CONTACT = "sip:notifier@127.0.0.3:5080";

    private final Agency agency;
    private long cseq;

    public PartnerScript(Agency agency) {
        this.agency = agency;
    }

    /** The 200 to a PUBLISH or a SUBSCRIBE, granting what was asked. */
    public static Response ok(Delivery request) {
        return Response.of(200)
                .withToTag(Draft.TAG)
                .with("Contact", "<" + CONTACT + ">")
                .with("Expires", Agency.header(request, "Expires"))
                .with("SIP-ETag", "tag-" + request.request().cseq());
    }

    public Outcome accept(Delivery request) {
        return agency.report(request, new Result.Answered(ok(request)));
    }

    /** Accepts the one waiting request with this method, and returns it. */
    public Delivery accept(String method) {
        Delivery request = agency.take(method);
        accept(request);
        return request;
    }

    /** The next NOTIFY in a dialog. */
    public Draft notify(Delivery subscribe, String pidf) {
        return Draft.notifying(agency, subscribe, ++cseq).body(pidf);
    }
}
