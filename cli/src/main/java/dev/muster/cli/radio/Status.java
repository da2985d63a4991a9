package dev.muster.cli.radio;

import static java.util.stream.Collectors.toSet;

import dev.muster.bodies.Presence;
import dev.muster.cli.CommandFailure;
import dev.muster.events.Uri;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the latest NOTIFY of one subscription said. */
public final class Status {
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private @Nullable Presence latest;

    synchronized void update(Presence presence) {
        latest = presence;
        notifyAll();
    }

    synchronized void await(String clientId, Set<Uri> groups) throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (latest == null || !affiliatedGroups(latest, clientId).equals(groups)) {
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                throw new CommandFailure("no NOTIFY said that " + clientId + " is in " + groups);
            }
            TimeUnit.NANOSECONDS.timedWait(this, left);
        }
    }

    private static Set<Uri> affiliatedGroups(Presence presence, String clientId) {
        return presence.tuples().stream()
                .filter(tuple -> tuple.id().equals(clientId))
                .flatMap(tuple -> tuple.affiliations().stream())
                .filter(row -> "affiliated".equals(row.status()))
                .map(row -> Uri.of(String.valueOf(row.group())))
                .collect(toSet());
    }
}
