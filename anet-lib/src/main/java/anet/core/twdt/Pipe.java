package anet.core.twdt;

import anet.module.ModuleContext;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Messages both ways, whole and in order, until either side closes it. Bad data costs the pipe and nothing else. */
abstract class Pipe {
    interface Receiver {
        void received(ByteReader message);

        /** The other side closed it, or it broke. Not called for a pipe that this side closed. */
        void closed();
    }

    private final ModuleContext context;
    private Consumer<ByteReader> onMessage = message -> {};
    private Runnable onClose = () -> {};
    private boolean closed;

    Pipe(ModuleContext context) {
        this.context = context;
    }

    abstract void transmit(Payload message);

    /** Tells the other side, after what has been sent. */
    abstract void release();

    /** The two ends of a pipe within this node. Neither is called while the other is running. */
    static List<Pipe> pair(ModuleContext context) {
        List<Pipe> ends = new ArrayList<>();
        for (int other : List.of(1, 0)) {
            ends.add(new Pipe(context) {
                @Override
                void transmit(Payload message) {
                    byte[] bytes =
                            message.writeTo(new ByteWriter(message.size())).toBytes();
                    context.afterBatch(() -> ends.get(other).deliver(new ByteReader(bytes)));
                }

                @Override
                void release() {
                    context.afterBatch(ends.get(other)::lose);
                }
            });
        }
        return ends;
    }

    /** Passes everything from each to the other. */
    static void splice(Pipe one, Pipe other) {
        one.receive(message -> other.send(Payload.of(message.view())), other::close);
        other.receive(message -> one.send(Payload.of(message.view())), one::close);
    }

    final void receive(Receiver receiver) {
        receive(receiver::received, receiver::closed);
    }

    final void receive(Consumer<ByteReader> received, Runnable lost) {
        onMessage = received;
        onClose = lost;
    }

    final void send(byte[] message) {
        send(Payload.of(message));
    }

    final void send(Payload message) {
        if (!closed) {
            transmit(message);
        }
    }

    final void send(ByteWriter message) {
        send(message.toBytes());
    }

    final void close() {
        if (!closed) {
            closed = true;
            release();
        }
    }

    final boolean isClosed() {
        return closed;
    }

    final void deliver(ByteReader message) {
        try {
            if (!closed) {
                onMessage.accept(message);
            }
        } catch (MalformedException e) {
            context.dropped("badCell", 1);
            abort();
        }
    }

    /** Closes it, and tells this side's receiver too. */
    final void abort() {
        if (!closed) {
            close();
            onClose.run();
        }
    }

    final void lose() {
        if (!closed) {
            closed = true;
            onClose.run();
        }
    }
}
