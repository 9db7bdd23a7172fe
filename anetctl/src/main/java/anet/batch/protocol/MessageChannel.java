package anet.batch.protocol;

import anet.base.AnetException;
import anet.base.file.Spool;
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

/**
 * Sends and receives {@link BatchMessage}s on a two-way channel, each prefixed with its u32 length. Sending never
 * blocks, because a dedicated writer thread does the writing.
 */
public final class MessageChannel implements Closeable {
    private static final int MAX_MESSAGE_BYTES = 2 * BatchMessage.PIECE_BYTES;

    /** The pause after each flush, so that the messages of quick jobs cross the relays together. */
    private static final Duration COALESCE_DELAY = Duration.ofMillis(15);

    /** A task that runs on the writer thread, and may call {@link #write}. */
    @FunctionalInterface
    public interface WriteTask {
        void run() throws IOException;
    }

    private final TwoWayChannel channel;
    private final DataInputStream in;
    private final DataOutputStream out;
    private final AtomicInteger waiting = new AtomicInteger();
    private final ExecutorService writer = DaemonThreads.pool(1);

    public MessageChannel(TwoWayChannel channel) {
        this.channel = channel;
        this.in = new DataInputStream(channel.input());
        this.out = new DataOutputStream(new BufferedOutputStream(channel.output(), MAX_MESSAGE_BYTES));
    }

    /** @throws MalformedException if the other end does not speak the protocol */
    public BatchMessage next() throws IOException {
        while (true) {
            try {
                int length = in.readInt();
                if (length < 1 || length > MAX_MESSAGE_BYTES) {
                    throw new MalformedException("a message claims " + Integer.toUnsignedString(length) + " bytes");
                }
                byte[] bytes = new byte[length];
                in.readFully(bytes);
                BatchMessage message = BatchMessage.read(new ByteReader(bytes));
                if (message != null) {
                    return message;
                }
            } catch (EOFException e) {
                throw new MalformedException("it ended the channel");
            }
        }
    }

    public void send(BatchMessage message) {
        enqueue(() -> write(message));
    }

    public void enqueue(WriteTask task) {
        waiting.incrementAndGet();
        writer.execute(() -> {
            try {
                task.run();
                if (waiting.decrementAndGet() == 0) {
                    out.flush();
                    DaemonThreads.pause(COALESCE_DELAY);
                }
            } catch (IOException e) {
                close();
            }
        });
    }

    public boolean isIdle() {
        return waiting.get() == 0;
    }

    public void write(BatchMessage message) throws IOException {
        byte[] bytes = message.write(new ByteWriter()).toBytes();
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    public void write(Spool spool, Function<byte[], BatchMessage> wrapper) throws IOException {
        try (InputStream source = spool.open()) {
            for (long left = spool.size(); left > 0; left -= BatchMessage.PIECE_BYTES) {
                write(wrapper.apply(source.readNBytes((int) Math.min(left, BatchMessage.PIECE_BYTES))));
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
