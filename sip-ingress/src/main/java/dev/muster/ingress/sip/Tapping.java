package dev.muster.ingress.sip;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DatagramPacket;

/** Shows a socket's traffic to a {@link Tap}. */
final class Tapping extends ChannelDuplexHandler {
    private final Tap tap;

    Tapping(Tap tap) {
        this.tap = tap;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws Exception {
        show(false, context, message);
        super.channelRead(context, message);
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) throws Exception {
        show(true, context, message);
        super.write(context, message, promise);
    }

    private void show(boolean outbound, ChannelHandlerContext context, Object message) {
        if (message instanceof DatagramPacket packet) {
            var link = new Link(context.channel(), outbound ? packet.recipient() : packet.sender());
            tap.passed(outbound, link.hop(), ByteBufUtil.getBytes(packet.content()));
        } else if (message instanceof ByteBuf bytes) {
            tap.passed(outbound, Link.of(context.channel()).hop(), ByteBufUtil.getBytes(bytes));
        }
    }
}
