package anet.core.twdt.circuit;

import anet.module.ModuleContext;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A two-way connection that delivers messages whole and in order, until either side closes it. Circuits, onion layers
 * and the streams of a chain are all pipes, so they can be stacked. A malformed message aborts the pipe, but not the
 * link under it.
 */
public abstract class MessagePipe {
    public interface Receiver {
        void received(ByteReader message);

        /** The other side closed the pipe, or the pipe broke. Not called after {@link MessagePipe#close}. */
        void closed();
    }

    private final ModuleContext context;
    private Consumer<ByteReader> onMessage = message -> {};
    private Runnable onClose = () -> {};
    private boolean closed;

    protected MessagePipe(ModuleContext context) {
        this.context = context;
    }

    protected abstract void transmit(OutgoingMessage message);

    /** Tells the other side that the pipe is closed, after the messages already sent. */
    protected abstract void release();

    /**
     * Returns the two ends of a pipe within this node. Delivery is deferred, so neither end is called while the other
     * is running.
     */
    public static List<MessagePipe> pair(ModuleContext context) {
        List<MessagePipe> ends = new ArrayList<>();
        for (int other : List.of(1, 0)) {
            ends.add(new MessagePipe(context) {
                @Override
                protected void transmit(OutgoingMessage message) {
                    byte[] bytes =
                            message.writeTo(new ByteWriter(message.size())).toBytes();
                    context.afterBatch(() -> ends.get(other).deliver(new ByteReader(bytes)));
                }

                @Override
                protected void release() {
                    context.afterBatch(ends.get(other)::lose);
                }
            });
        }
        return ends;
    }

    /** Joins two pipes: the messages and the closing of each are forwarded to the other. */
    public static void splice(MessagePipe one, MessagePipe other) {
        one.receive(message -> other.send(OutgoingMessage.of(message.view())), other::close);
        other.receive(message -> one.send(OutgoingMessage.of(message.view())), one::close);
    }

    public final void receive(Receiver receiver) {
        receive(receiver::received, receiver::closed);
    }

    public final void receive(Consumer<ByteReader> received, Runnable lost) {
        onMessage = received;
        onClose = lost;
    }

    public final void send(byte[] message) {
        send(OutgoingMessage.of(message));
    }

    public final void send(OutgoingMessage message) {
        if (!closed) {
            transmit(message);
        }
    }

    public final void send(ByteWriter message) {
        send(message.toBytes());
    }

    public final void close() {
        if (!closed) {
            closed = true;
            release();
        }
    }

    public final boolean isClosed() {
        return closed;
    }

    public final void deliver(ByteReader message) {
        try {
            if (!closed) {
                onMessage.accept(message);
            }
        } catch (MalformedException e) {
            context.dropped("badCell", 1);
            abort();
        }
    }

    /** Closes the pipe, and tells this side's receiver too. */
    public final void abort() {
        if (!closed) {
            close();
            onClose.run();
        }
    }

    /** The other side has closed the pipe, or is unreachable. Tells only this side's receiver. */
    public final void lose() {
        if (!closed) {
            closed = true;
            onClose.run();
        }
    }
}
