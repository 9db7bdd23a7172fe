package anet.ctl.channel;

import anet.base.AnetException;
import anet.cli.Output;
import anet.cli.Program;
import anet.cli.Stdout;
import anet.ctl.command.Background;
import anet.ctl.command.ShellCommand;
import anet.sdk.Futures;
import anet.sdk.TwoWayChannel;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Copies data both ways between a channel and local streams (stdin and stdout, a process or a socket), as netcat does.
 */
final class ChannelPump {
    private static final int BUFFER_BYTES = 256 << 10;
    private static final int SSH_GRACE_SECONDS = 2;

    private ChannelPump() {}

    /** Copies up to {@code maxBytes}, writing each piece as soon as it is read. */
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
     * Copies both ways, and returns when both directions have ended and every byte was acknowledged. Any failure breaks
     * the channel, and is thrown.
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
            // Data that arrived before the channel broke is still written, but a local error ends the copy at once.
            CompletableFuture<Void> outcome = receiving.thenCompose(received -> complete);
            sending.whenComplete((sent, error) -> {
                if (error != null && !complete.isDone()) {
                    outcome.completeExceptionally(error);
                }
            });
            Futures.await(outcome);
        }
    }

    /**
     * Joins the channel to stdin and stdout. The end of the channel's input closes stdout, so that the reader of stdout
     * sees the end.
     */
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

    /**
     * Joins the channel to the ssh that runs this program as its ProxyCommand. At the end of a session, ssh closes both
     * streams and sends SIGHUP at once. The channel then gets a moment to end, so that the server does not see it break.
     */
    static int joinSsh(TwoWayChannel channel, Program program) throws IOException {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        Runtime.getRuntime()
                .addShutdownHook(new Thread(() -> ended.completeOnTimeout(null, SSH_GRACE_SECONDS, TimeUnit.SECONDS)
                        .join()));
        try {
            join(channel, program.stdin(), () -> {}, ShellCommand.lenient(new FilterOutputStream(program.stdout()) {
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    out.write(bytes, offset, length);
                }

                @Override
                public void close() throws IOException {
                    program.stdout().end();
                }
            }));
        } finally {
            ended.complete(null);
        }
        return 0;
    }

    /**
     * Joins the channel to a socket. If the channel breaks, the socket is reset, so that its peer never mistakes
     * truncated data for complete data.
     */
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
