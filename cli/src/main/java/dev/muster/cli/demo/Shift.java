package dev.muster.cli.demo;

import dev.muster.cli.CommandFailure;
import dev.muster.cli.radio.Radio;
import dev.muster.events.Response;
import dev.muster.events.Uri;
import dev.muster.procedures.directory.Roster;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Stream;

/** The scenes. Each checks what it shows, so the demo fails if the server does anything else. */
final class Shift implements AutoCloseable {
    private static final Uri ANN = Uri.of("sip:ann@county.example");
    private static final Uri RAY = Uri.of("sip:ray@county.example");
    private static final Uri DISPATCH = Uri.of("sip:dispatch@county.example");
    private static final Uri FIRE = Uri.of("sip:fire@county.example");
    private static final Uri AMBULANCE = Uri.of("sip:ambulance@county.example");
    private static final Uri POLICE = Uri.of("sip:police@county.example");
    private static final Uri INCIDENT = Uri.of("sip:incident@county.example");

    private static final Uri WILDFIRE = Uri.of("sip:wildfire@valley.example");

    private final Roster roster;
    private final ServerProcess server;
    private final Ladder ladder;
    private final Radio handheld;
    private final Radio engine;
    private final Radio patrol;
    private final Radio desk;

    Shift(Roster roster, ServerProcess server, PrintWriter out) throws IOException {
        this.roster = roster;
        this.server = server;
        ladder = new Ladder(out, List.of("handheld", "engine", "patrol", "desk"));
        handheld = radio("handheld", ANN);
        engine = radio("engine", ANN);
        patrol = radio("patrol", RAY);
        desk = radio("desk", DISPATCH);
    }

    void play() throws IOException, InterruptedException {
        ladder.scene("1. Ann, a firefighter, signs on. She also asks for the police group, of which she is no member.");
        Radio.Following own = handheld.follow(ANN);
        expect(200, own.response());
        own.await(handheld, List.of());
        publish(handheld, List.of(FIRE, POLICE), List.of(FIRE), List.of(own));

        ladder.scene(
                "2. The radio in her engine asks for three groups. She may be in two at once, so the last is dropped.");
        publish(engine, List.of(FIRE, AMBULANCE, INCIDENT), List.of(FIRE, AMBULANCE), List.of(own));

        ladder.scene("3. The dispatcher may follow her status. A police patrol may not.");
        expect(403, patrol.follow(ANN).response());
        Radio.Following watch = desk.follow(ANN);
        expect(200, watch.response());
        watch.await(engine, List.of(FIRE, AMBULANCE));

        ladder.scene(
                "4. The server crashes. Nobody subscribes again, yet both hear of the next change, and nothing is lost.");
        // Killed sooner, it would rightly send the last NOTIFY again, which is not what this scene is about.
        Thread.sleep(500);
        server.kill();
        ladder.serverEvent("killed with SIGKILL");
        server.restart();
        ladder.serverEvent("started again on the same data");
        publish(engine, List.of(INCIDENT), List.of(INCIDENT), List.of(own, watch));

        ladder.scene(
                "5. The engine's radio signs off. Her handheld is still in the group that it joined before the crash.");
        publish(engine, List.of(), List.of(), List.of(watch));
        own.await(engine, List.of());
        own.await(handheld, List.of(FIRE));

        ladder.scene(
                "6. Mutual aid: Ann joins a group that the valley's server owns. She is affiliating until it confirms.");
        publish(handheld, List.of(FIRE, WILDFIRE), List.of(FIRE, WILDFIRE), List.of(own, watch));
    }

    @Override
    public void close() {
        Stream.of(handheld, engine, patrol, desk).forEach(Radio::close);
    }

    private static void publish(Radio radio, List<Uri> wanted, List<Uri> granted, List<Radio.Following> followers)
            throws InterruptedException {
        expect(200, radio.publish(wanted));
        for (Radio.Following follower : followers) {
            follower.await(radio, granted);
        }
    }

    private static void expect(int status, Response response) {
        if (response.status() != status) {
            throw new CommandFailure("expected " + status + ", but the server answered " + response.status());
        }
    }

    private Radio radio(String name, Uri user) throws IOException {
        Uri identity = roster.users().stream()
                .filter(profile -> profile.id().uri().equals(user))
                .flatMap(profile -> profile.publicIdentities().stream())
                .findFirst()
                .orElseThrow(() -> new CommandFailure("the demo needs the user " + user + " in examples/county.yaml"));
        var settings = new Radio.Settings(
                user,
                identity,
                "sip:" + name + "@radios.county.example",
                roster.system().participatingPsi(),
                "sip:" + server.hostPort());
        return new Radio(settings, ladder.traceOf(name));
    }
}
