package dev.muster.ingress.sip;

import static java.util.Objects.requireNonNull;

import dev.muster.events.Transport;
import dev.muster.ingress.Loop;
import gov.nist.core.CommonLogger;
import gov.nist.core.HostPort;
import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sip.InvalidArgumentException;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.TransactionTerminatedEvent;

/** jain-sip cut down to its transaction layer: no dialogs, no threads, and no sockets of its own. */
final class TransactionStack extends SipStackImpl {
    private final Function<InetSocketAddress, Link> datagramsTo;
    private final Map<Transport, MessageProcessor> processors = new EnumMap<>(Transport.class);
    private boolean deliversEventsInline;

    private TransactionStack(Function<InetSocketAddress, Link> datagramsTo) throws SipException {
        super(properties());
        this.datagramsTo = datagramsTo;
    }

    static TransactionStack create(Loop loop, Function<InetSocketAddress, Link> datagramsTo) {
        CommonLogger.legacyLogger = new StackLog();
        try {
            var stack = new TransactionStack(datagramsTo);
            stack.getTimer().stop();
            stack.setTimer(new LoopTimer(loop));
            // Nothing binds this address. A transaction only needs a provider to lead it back to a processor.
            var provider =
                    (SipProviderImpl) stack.createSipProvider(stack.createListeningPoint("127.0.0.1", 5060, "UDP"));
            provider.addListeningPoint(stack.createListeningPoint("127.0.0.1", 5060, "TCP"));
            provider.addListeningPoint(stack.createListeningPoint("127.0.0.1", 5060, "TLS"));
            stack.endEventThread(provider);
            return stack;
        } catch (SipException | InvalidArgumentException e) {
            throw new IllegalStateException("cannot set up jain-sip", e);
        }
    }

    MessageChannel channel(Link link, Consumer<String> failed) {
        return new LinkChannel(requireNonNull(processors.get(link.transport())), link, failed);
    }

    int transactionCount() {
        return getClientTransactionTableSize() + getServerTransactionTableSize();
    }

    @Override
    public boolean isReEntrantListener() {
        return deliversEventsInline;
    }

    @Override
    protected MessageProcessor createMessageProcessor(InetAddress address, int port, String transport)
            throws IOException {
        var processor = new Processor(address, port, transport);
        processors.put(Transport.valueOf(transport), processor);
        addMessageProcessor(processor);
        return processor;
    }

    /** The thread looks at its stop flag only after an event, and would keep the JVM alive. */
    private void endEventThread(SipProviderImpl provider) {
        getEventScanner().forceStop();
        provider.handleEvent(new TransactionTerminatedEvent(provider, (ServerTransaction) null), null);
        deliversEventsInline = true;
    }

    private static Properties properties() {
        var properties = new Properties();
        properties.putAll(Map.of(
                "javax.sip.STACK_NAME", "muster",
                "javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off",
                "gov.nist.javax.sip.STACK_LOGGER", StackLog.class.getName(),
                "gov.nist.javax.sip.SERVER_LOGGER", StackLog.class.getName(),
                // A finished UDP transaction stays for 32 s, and should hold no more than its response.
                "gov.nist.javax.sip.RELEASE_REFERENCES_STRATEGY", "Aggressive",
                "gov.nist.javax.sip.LINGER_TIMER", "0"));
        return properties;
    }

    /** jain-sip asks it for a channel only to send a response over UDP. */
    private final class Processor extends MessageProcessor {
        Processor(InetAddress address, int port, String transport) {
            super(address, port, transport, TransactionStack.this);
        }

        @Override
        public MessageChannel createMessageChannel(HostPort target) throws IOException {
            return createMessageChannel(target.getInetAddress(), target.getPort());
        }

        @Override
        public MessageChannel createMessageChannel(InetAddress address, int port) {
            return channel(datagramsTo.apply(new InetSocketAddress(address, port)), unused -> {});
        }

        @Override
        public SIPTransactionStack getSIPStack() {
            return sipStack;
        }

        @Override
        public int getDefaultTargetPort() {
            return 5060;
        }

        @Override
        public int getMaximumMessageSize() {
            return StreamFramer.MAX_MESSAGE_BYTES;
        }

        @Override
        public boolean isSecure() {
            return false;
        }

        @Override
        public boolean inUse() {
            return true;
        }

        @Override
        public void start() {}

        @Override
        public void stop() {}
    }
}
