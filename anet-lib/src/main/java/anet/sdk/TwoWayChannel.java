package anet.sdk;

import anet.base.AnetException;
import anet.base.ForwardingInput;
import anet.command.ChannelCommand;
import anet.command.Reply;
import anet.command.Target;
import java.io.Closeable;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * One end of a channel, which is a two-way byte stream through the mesh. One thread may read while another writes.
 *
 * <p>Closing {@link #output} ends that direction only. Closing {@link #input} after reading to its end tells the other
 * side that all the data was dealt with. When both ends have closed both streams, {@link #completion} succeeds. Calling
 * {@link #close} before that breaks the channel, so the other end never mistakes partial data for the whole.
 */
public final class TwoWayChannel implements Closeable {
    private static final int PIECE_BYTES = 256 << 10;
    /** What the daemon counts for each write beyond its bytes. */
    private static final int OVERHEAD_BYTES = 64;

    private final DaemonConnection connection;
    private final Target target;
    private final long id;
    private final String peer;
    private final boolean detached;
    private final InputStream input = new Input();
    private final OutputStream output = new Output();
    private @Nullable CompletableFuture<Void> completion;

    TwoWayChannel(DaemonConnection connection, Target target, Reply.Count opened, boolean detached) {
        this.connection = connection;
        this.target = target;
        this.id = opened.count();
        this.peer = opened.label();
        this.detached = detached;
    }

    public long id() {
        return id;
    }

    /** The address that was opened; for an accepted channel, the opener's public key. */
    public String peer() {
        return peer;
    }

    public InputStream input() {
        return input;
    }

    /**
     * Returns the stream to the other end. Each write is sent at once; {@code flush} waits until the daemon has taken
     * all writes.
     */
    public OutputStream output() {
        return output;
    }

    /**
     * Completes when both directions have ended and every byte was acknowledged, and fails as soon as the channel
     * breaks.
     */
    public synchronized CompletableFuture<Void> completion() throws AnetException {
        if (completion == null) {
            completion = end(ChannelCommand.Ending.AWAIT).thenApply(reply -> null);
        }
        return completion;
    }

    /** Ends the output, waits until the other end has read it, and discards whatever is left to read. */
    public void shutDown() throws AnetException {
        Futures.await(end(ChannelCommand.Ending.CLOSE));
    }

    /** Breaks the channel at both ends, unless it is complete. */
    public CompletableFuture<Void> abort() throws AnetException {
        return end(ChannelCommand.Ending.ABORT).thenApply(reply -> null);
    }

    /** Like {@link #abort}, but leaves a detached channel as it is. */
    @Override
    public void close() throws AnetException {
        if (!detached) {
            abort();
        }
    }

    private CompletableFuture<Reply> end(ChannelCommand.Ending ending) throws AnetException {
        return connection.submit(new ChannelCommand.End(target, id, ending));
    }

    /**
     * The incoming stream. On a detached channel it fetches no more than the caller asks for, so the rest stays in the
     * daemon.
     */
    private final class Input extends ForwardingInput {
        private ByteBuffer piece = ByteBuffer.allocate(0);
        private boolean ended;
        private boolean closed;

        Input() {
            super(InputStream.nullInputStream());
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws AnetException {
            if (length > 0 && !piece.hasRemaining() && !ended) {
                piece = ByteBuffer.wrap(((Reply.Bytes) Futures.await(connection.submit(new ChannelCommand.Read(
                                target,
                                id,
                                detached ? Math.min(length, PIECE_BYTES) : ChannelCommand.MAX_PIECE_BYTES))))
                        .bytes());
                ended = !piece.hasRemaining();
            }
            int count = Math.min(length, piece.remaining());
            piece.get(bytes, offset, count);
            return ended && length > 0 ? -1 : count;
        }

        @Override
        public void close() throws AnetException {
            if (ended && !closed) {
                closed = true;
                Futures.await(end(ChannelCommand.Ending.INPUT));
            }
        }
    }

    /**
     * The outgoing stream. It sends only what the daemon has room for, so a slow channel does not hold up the client's
     * other channels.
     */
    private final class Output extends OutputStream {
        private final Queue<Future<Reply>> unanswered = new ArrayDeque<>();
        private long roomBytes;
        private boolean closed;

        @Override
        public void write(int value) throws AnetException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws AnetException {
            for (int start = offset; start < offset + length; start += PIECE_BYTES) {
                if (roomBytes <= 0) {
                    roomBytes = ((Reply.Count)
                                    Futures.await(connection.submit(new ChannelCommand.Write(target, id, new byte[0]))))
                            .count();
                }
                int end = Math.min(offset + length, start + PIECE_BYTES);
                byte[] piece = end - start == bytes.length ? bytes : Arrays.copyOfRange(bytes, start, end);
                roomBytes -= piece.length + OVERHEAD_BYTES;
                unanswered.add(connection.submit(new ChannelCommand.Write(target, id, piece)));
                Futures.awaitFinished(unanswered);
            }
        }

        @Override
        public void flush() throws AnetException {
            Futures.awaitAll(unanswered);
        }

        @Override
        public void close() throws AnetException {
            if (!closed) {
                closed = true;
                flush();
                Futures.await(end(ChannelCommand.Ending.OUTPUT));
            }
        }
    }
}
