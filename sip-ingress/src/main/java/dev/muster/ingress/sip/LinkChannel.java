package dev.muster.ingress.sip;

import dev.muster.events.Transport;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.net.InetAddress;
import java.util.function.Consumer;

/** A {@link Link} as jain-sip's transactions want to see it. */
final class LinkChannel extends MessageChannel implements RawMessageChannel {
    private final Link link;
    private final Consumer<String> failed;

    LinkChannel(MessageProcessor processor, Link link, Consumer<String> failed) {
        this.messageProcessor = processor;
        this.link = link;
        this.failed = failed;
    }

    @Override
    public void sendMessage(SIPMessage message) {
        link.write(message.encodeAsBytes(getTransport()), failed);
    }

    @Override
    protected void sendMessage(byte[] message, InetAddress address, int port, boolean reconnect) {
        link.write(message, failed);
    }

    /** Matches no transport, so that jain-sip never takes its short cut for a message to our own address. */
    @Override
    protected String getPeerProtocol() {
        return "link";
    }

    /** Only that short cut calls it. */
    @Override
    public void processMessage(SIPMessage message) {
        sendMessage(message);
    }

    /** A link outlives its transactions. */
    @Override
    public void close() {}

    @Override
    public SIPTransactionStack getSIPStack() {
        return messageProcessor.getSIPStack();
    }

    @Override
    public String getTransport() {
        return link.transport().name();
    }

    @Override
    public boolean isReliable() {
        return link.transport() != Transport.UDP;
    }

    @Override
    public boolean isSecure() {
        return false;
    }

    @Override
    public String getKey() {
        return link.hop().toString();
    }

    @Override
    public String getPeerAddress() {
        return getPeerInetAddress().getHostAddress();
    }

    @Override
    protected InetAddress getPeerInetAddress() {
        return link.peer().getAddress();
    }

    @Override
    public int getPeerPort() {
        return link.peer().getPort();
    }

    @Override
    public InetAddress getPeerPacketSourceAddress() {
        return getPeerInetAddress();
    }

    @Override
    public int getPeerPacketSourcePort() {
        return getPeerPort();
    }

    @Override
    public String getViaHost() {
        return getHost();
    }

    @Override
    public int getViaPort() {
        return getPort();
    }
}
