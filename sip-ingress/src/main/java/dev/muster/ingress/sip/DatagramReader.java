package dev.muster.ingress.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.nio.ByteBuffer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one message from each datagram. */
final class DatagramReader extends SimpleChannelInboundHandler<DatagramPacket> {
    private static final Logger LOG = LoggerFactory.getLogger(DatagramReader.class);

    private final Receiver receiver;

    DatagramReader(Receiver receiver) {
        this.receiver = receiver;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
        byte[] bytes = ByteBufUtil.getBytes(packet.content());
        int start = 0;
        while (start < bytes.length && bytes[start] <= ' ') {
            start++;
        }
        int headLength = RawMessage.endOfHead(ByteBuffer.wrap(bytes, start, bytes.length - start), 0);
        int end = headLength < 0 ? bytes.length : start + headLength;
        RawMessage head = RawMessage.ofHead(new String(bytes, start, end - start, UTF_8));
        var link = new Link(context.channel(), packet.sender());
        try {
            receiver.receive(head.withBodyFrom(bytes, end), link);
        } catch (MalformedMessageException e) {
            Receiver.reject(head, e, link);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        LOG.error("a datagram could not be handled", cause);
    }
}
