package dev.muster.ingress.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.Hop;
import dev.muster.events.Transport;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.AttributeKey;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** The way to one peer: a connection, or our UDP socket and an address. */
record Link(Channel channel, InetSocketAddress peer) {
    /** Set on a connection by the listener that accepted it. */
    static final AttributeKey<Transport> TRANSPORT = AttributeKey.valueOf("transport");

    static Link of(Channel connection) {
        return new Link(connection, (InetSocketAddress) connection.remoteAddress());
    }

    Transport transport() {
        return channel instanceof DatagramChannel
                ? Transport.UDP
                : requireNonNullElse(channel.attr(TRANSPORT).get(), Transport.TCP);
    }

    Hop hop() {
        return new Hop(transport(), NetUtil.toAddressString(peer.getAddress()), peer.getPort());
    }

    void write(byte[] message, Consumer<String> failed) {
        if (!channel.isWritable()) {
            // Rather than queue without bound for a peer that does not read.
            if (transport() != Transport.UDP) {
                close();
                failed.accept(hop() + " is closed, or is not reading");
            }
            return;
        }
        var bytes = Unpooled.wrappedBuffer(message);
        channel.writeAndFlush(transport() == Transport.UDP ? new DatagramPacket(bytes, peer) : bytes)
                .addListener(write -> {
                    if (!write.isSuccess()) {
                        failed.accept(
                                "cannot send to " + hop() + ": " + write.cause().getMessage());
                    }
                });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Whoever cares listens to the channel's close future.
    void close() {
        channel.close();
    }

    /** For a message whose loss the peer makes good by asking again. */
    void write(byte[] message) {
        write(message, unused -> {});
    }
}
