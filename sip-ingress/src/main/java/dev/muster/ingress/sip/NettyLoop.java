package dev.muster.ingress.sip;

import dev.muster.ingress.Loop;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Loop} that is also the thread of the sockets, so that nothing needs a lock. */
final class NettyLoop implements Loop, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NettyLoop.class);

    private final EventLoopGroup group = new NioEventLoopGroup(1, new DefaultThreadFactory("sip", true));
    private final InstantSource clock;

    NettyLoop(InstantSource clock) {
        this.clock = clock;
    }

    EventLoop netty() {
        return group.next();
    }

    @Override
    public void execute(Runnable task) {
        try {
            group.execute(guarded(task));
        } catch (RejectedExecutionException closed) {
            LOG.debug("a task came after the end", closed);
        }
    }

    @Override
    public Timer schedule(Duration delay, Runnable task) {
        Future<?> scheduled = group.schedule(guarded(task), delay.toMillis(), TimeUnit.MILLISECONDS);
        return () -> scheduled.cancel(false);
    }

    @Override
    public Instant instant() {
        return clock.instant();
    }

    /** Closes every socket too. */
    @Override
    public void close() {
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    }

    private static Runnable guarded(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                LOG.error("a task failed", e);
            }
        };
    }
}
