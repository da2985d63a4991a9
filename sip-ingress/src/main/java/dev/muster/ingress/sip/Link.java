package dev.muster.ingress.sip;

import dev.muster.events.Hop;
import dev.muster.events.Transport;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** The way to one peer: a connection, or our UDP socket and an address. */
record Link(Channel channel, InetSocketAddress peer) {
    Transport transport() {
        return channel instanceof DatagramChannel ? Transport.UDP : Transport.TCP;
    }

    Hop hop() {
        return new Hop(transport(), NetUtil.toAddressString(peer.getAddress()), peer.getPort());
    }

    void write(byte[] message, Consumer<String> failed) {
        if (!channel.isWritable()) {
            // Rather than queue without bound for a peer that does not read.
            if (transport() == Transport.TCP) {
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
