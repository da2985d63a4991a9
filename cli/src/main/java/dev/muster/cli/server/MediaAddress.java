package dev.muster.cli.server;

import dev.muster.events.MediaNode;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import picocli.CommandLine.ITypeConverter;

/**
 * A node of the media plane that runs on its own.
 *
 * @param speech as participants reach it
 * @param control as an ingress reaches it, over TCP
 */
record MediaAddress(InetSocketAddress speech, InetSocketAddress control) {
    /** SDP needs an address, and not a name. */
    static MediaNode nodeAt(InetAddress address, int speechPort) {
        return new MediaNode(NetUtil.toAddressString(address), speechPort, speechPort + MediaNode.FLOOR_PORT_OFFSET);
    }

    MediaNode node() {
        return nodeAt(speech.getAddress(), speech.getPort());
    }

    /** The control address stays a name, since a node that is replaced has a new address. */
    static final class Converter implements ITypeConverter<MediaAddress> {
        @Override
        public MediaAddress convert(String text) {
            String[] parts = text.split("=", 2);
            return new MediaAddress(
                    new Addresses.Bindable().convert(parts[0]),
                    new Addresses.HostPort().convert(parts[parts.length - 1]));
        }
    }
}
