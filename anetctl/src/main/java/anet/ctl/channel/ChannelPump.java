package anet.ctl.channel;

import anet.base.AnetException;
import anet.cli.Output;
import anet.cli.Program;
import anet.cli.Stdout;
import anet.ctl.command.Background;
import anet.sdk.Futures;
import anet.sdk.TwoWayChannel;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;

/** Joins a channel to a pair of streams, as netcat does. */
final class ChannelPump {
    private static final int BUFFER_BYTES = 256 << 10;

    private ChannelPump() {}

    /** Passes on each piece as it comes. */
    static void copy(InputStream in, OutputStream out, boolean flush, long maxBytes) throws IOException {
        byte[] buffer = new byte[BUFFER_BYTES];
        for (long left = maxBytes; left > 0; ) {
            int count = in.read(buffer, 0, (int) Math.min(buffer.length, left));
            if (count < 0) {
                return;
            }
            out.write(buffer, 0, count);
            left -= count;
            if (flush) {
                out.flush();
            }
        }
    }

    /**
     * Returns when both directions have ended and every byte was acknowledged. Anything else breaks the channel, and
     * throws.
     *
     * @param inputEnded runs at the end of {@code in}, and may throw to break the channel instead of ending its output
     * @param out is closed at the end of the channel's input
     */
    static void join(TwoWayChannel channel, InputStream in, Background.Work inputEnded, OutputStream out)
            throws IOException {
        try (channel) {
            CompletableFuture<Void> complete = channel.completion();
            CompletableFuture<Void> sending = Background.run(() -> {
                copy(in, channel.output(), false, Long.MAX_VALUE);
                inputEnded.run();
                channel.output().close();
            });
            CompletableFuture<Void> receiving = Background.run(() -> {
                copy(channel.input(), out, true, Long.MAX_VALUE);
                out.close();
                channel.input().close();
            });
            // What arrived before a break is still written; but a fault of this end's own ends it at once.
            CompletableFuture<Void> outcome = receiving.thenCompose(received -> complete);
            sending.whenComplete((sent, error) -> {
                if (error != null && !complete.isDone()) {
                    outcome.completeExceptionally(error);
                }
            });
            Futures.await(outcome);
        }
    }

    /** With stdin and stdout. The end of the channel's input closes stdout, so that a reader of it sees the end. */
    static int joinStandard(TwoWayChannel channel, Program program, boolean receiveOnly) throws IOException {
        try (Output output = Output.to(null, program)) {
            join(
                    channel,
                    receiveOnly ? InputStream.nullInputStream() : program.stdin(),
                    () -> {},
                    new FilterOutputStream(output.stream()) {
                        @Override
                        public void write(byte[] bytes, int offset, int length) throws IOException {
                            out.write(bytes, offset, length);
                        }

                        @Override
                        public void close() throws IOException {
                            output.commit();
                            program.stdout().end();
                        }
                    });
        } catch (AnetException e) {
            if (e.getCause() instanceof Stdout.Closed closed) {
                throw closed;
            }
            throw e;
        }
        return 0;
    }

    /** With a socket, which is reset if the channel breaks, so that its other side never takes a part for the whole. */
    static void join(TwoWayChannel channel, Socket socket) throws IOException {
        try (socket) {
            socket.setTcpNoDelay(true);
            socket.setSoLinger(true, 0);
            join(channel, socket.getInputStream(), () -> {}, new FilterOutputStream(socket.getOutputStream()) {
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    out.write(bytes, offset, length);
                }

                @Override
                public void close() throws IOException {
                    socket.shutdownOutput();
                }
            });
            socket.setSoLinger(false, 0);
        }
    }
}
