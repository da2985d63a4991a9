package dev.muster.ingress;

import dev.muster.testkit.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;

/** A loop that runs on the test's thread, in time that the test moves. */
public final class FakeLoop implements Loop {
    private record Task(Instant at, long order, Runnable work) {}

    private final TestClock clock = new TestClock();
    private final Queue<Task> tasks =
            new PriorityQueue<>(Comparator.comparing(Task::at).thenComparing(Task::order));
    private long scheduled;

    @Override
    public Timer schedule(Duration delay, Runnable work) {
        var task = new Task(instant().plus(delay), scheduled++, work);
        tasks.add(task);
        return () -> tasks.remove(task);
    }

    @Override
    public void execute(Runnable work) {
        schedule(Duration.ZERO, work);
    }

    @Override
    public Instant instant() {
        return clock.instant();
    }

    public void runFor(Duration time) {
        Instant end = instant().plus(time);
        while (!tasks.isEmpty() && !tasks.element().at().isAfter(end)) {
            clock.advance(Duration.between(instant(), tasks.element().at()));
            tasks.remove().work().run();
        }
        clock.advance(Duration.between(instant(), end));
    }
}
