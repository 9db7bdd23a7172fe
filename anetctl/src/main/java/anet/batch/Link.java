package anet.batch;

import anet.base.Spool;
import anet.base.AnetException;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.sdk.TwoWayChannel;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** Messages on a channel, each after its u32 length. Sending never waits: a thread of the link's own does. */
final class Link implements Closeable {
    private static final int MAX_MESSAGE_BYTES = 2 * Message.PIECE_BYTES;

    /** After each write, so that the messages of quick jobs cross the relays together. */
    private static final Duration GATHERING = Duration.ofMillis(15);

    /** Runs on the link's thread, and may {@link #write}. */
    @FunctionalInterface
    interface Sending {
        void run() throws IOException;
    }

    private final TwoWayChannel channel;
    private final DataInputStream in;
    private final DataOutputStream out;
    private final AtomicInteger waiting = new AtomicInteger();
    private final ExecutorService writer = Threads.pool(1);

    Link(TwoWayChannel channel) {
        this.channel = channel;
        this.in = new DataInputStream(channel.input());
        this.out = new DataOutputStream(new BufferedOutputStream(channel.output(), MAX_MESSAGE_BYTES));
    }

    /** @throws MalformedException if the other end does not speak the protocol */
    Message next() throws IOException {
        while (true) {
            try {
                int length = in.readInt();
                if (length < 1 || length > MAX_MESSAGE_BYTES) {
                    throw new MalformedException("a message claims " + Integer.toUnsignedString(length) + " bytes");
                }
                byte[] bytes = new byte[length];
                in.readFully(bytes);
                Message message = Message.read(new ByteReader(bytes));
                if (message != null) {
                    return message;
                }
            } catch (EOFException e) {
                throw new MalformedException("it ended the channel");
            }
        }
    }

    void send(Message message) {
        later(() -> write(message));
    }

    void later(Sending sending) {
        waiting.incrementAndGet();
        writer.execute(() -> {
            try {
                sending.run();
                if (waiting.decrementAndGet() == 0) {
                    out.flush();
                    Threads.pause(GATHERING);
                }
            } catch (IOException e) {
                close();
            }
        });
    }

    boolean isIdle() {
        return waiting.get() == 0;
    }

    void write(Message message) throws IOException {
        byte[] bytes = message.write(new ByteWriter()).toBytes();
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    void write(Spool spool, Function<byte[], Message> wrapper) throws IOException {
        try (InputStream source = spool.open()) {
            for (long left = spool.size(); left > 0; left -= Message.PIECE_BYTES) {
                write(wrapper.apply(source.readNBytes((int) Math.min(left, Message.PIECE_BYTES))));
            }
        }
    }

    /** Breaks the channel, so that its readers at both ends fail. */
    @Override
    public void close() {
        try {
            channel.close();
        } catch (AnetException daemonGone) {
            // Then the channel has gone too.
        }
    }
}
