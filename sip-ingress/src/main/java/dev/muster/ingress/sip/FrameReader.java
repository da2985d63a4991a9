package dev.muster.ingress.sip;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.timeout.ReadTimeoutException;
import java.io.IOException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Acts on what a {@link StreamFramer} cuts from a connection. */
final class FrameReader extends SimpleChannelInboundHandler<StreamFramer.Frame> {
    private static final Logger LOG = LoggerFactory.getLogger(FrameReader.class);
    private static final byte[] PONG = "\r\n".getBytes(US_ASCII);

    private final Receiver receiver;
    private final Consumer<Link> halfClosed;

    FrameReader(Receiver receiver, Consumer<Link> halfClosed) {
        this.receiver = receiver;
        this.halfClosed = halfClosed;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, StreamFramer.Frame frame) {
        Link link = Link.of(context.channel());
        if (frame instanceof StreamFramer.Whole whole) {
            try {
                receiver.receive(whole.message(), link);
            } catch (MalformedMessageException e) {
                Receiver.reject(whole.message(), e, link);
            }
        } else if (frame instanceof StreamFramer.Broken broken) {
            Receiver.reject(broken.message(), broken.cause(), link);
            link.close();
        } else {
            link.write(PONG);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            halfClosed.accept(Link.of(context.channel()));
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Link.noteFailure(context.channel(), cause);
        boolean ordinary = cause instanceof IOException
                || cause.getCause() instanceof IOException
                || cause instanceof ReadTimeoutException;
        LOG.atLevel(ordinary ? Level.DEBUG : Level.ERROR).setCause(cause).log("closing a connection");
        Link.of(context.channel()).close();
    }
}
