package dev.muster.ingress;

import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.Executor;

/** The one thread on which an ingress runs, and its clock. Nothing that runs here may block. */
public interface Loop extends Executor, InstantSource {
    Timer schedule(Duration delay, Runnable task);

    interface Timer {
        void cancel();
    }
}
