package dev.muster.ingress.sip;

import dev.muster.ingress.Loop;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.stack.SIPStackTimerTask;
import gov.nist.javax.sip.stack.timers.SipTimer;
import java.time.Duration;
import java.util.Properties;

/** Runs jain-sip's timers on the loop, where they cannot race with the messages that they concern. */
final class LoopTimer implements SipTimer {
    private final Loop loop;

    LoopTimer(Loop loop) {
        this.loop = loop;
    }

    @Override
    public boolean schedule(SIPStackTimerTask task, long delayMillis) {
        task.setSipTimerTask(loop.schedule(Duration.ofMillis(delayMillis), task::runTask));
        return true;
    }

    @Override
    public boolean scheduleWithFixedDelay(SIPStackTimerTask task, long delayMillis, long periodMillis) {
        task.setSipTimerTask(loop.schedule(Duration.ofMillis(delayMillis), () -> {
            // The next run is set first, so that the task can cancel it.
            scheduleWithFixedDelay(task, periodMillis, periodMillis);
            task.runTask();
        }));
        return true;
    }

    @Override
    public boolean cancel(SIPStackTimerTask task) {
        task.cleanUpBeforeCancel();
        if (task.getSipTimerTask() instanceof Loop.Timer timer) {
            timer.cancel();
        }
        return true;
    }

    @Override
    public boolean isStarted() {
        return true;
    }

    @Override
    public void start(SipStackImpl stack, Properties properties) {}

    @Override
    public void stop() {}
}
