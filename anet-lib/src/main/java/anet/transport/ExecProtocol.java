package anet.transport;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.module.ConnectionProtocol;
import anet.module.ModuleContext;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code exec} connection protocol, which carries a link over a command's stdin and stdout. An address is a shell
 * command, which runs in the home folder.
 */
public final class ExecProtocol implements ConnectionProtocol {
    private static final Duration RESTART_DELAY = Duration.ofSeconds(1);

    private static final class CommandAddress extends SocketAddress {
        private static final long serialVersionUID = 1;

        private final String command;

        CommandAddress(String command) {
            this.command = command;
        }

        @Override
        public String toString() {
            return "exec://" + command;
        }
    }

    @Option(
            names = "--listen",
            description =
                    "Keep the command running, and wait for the other end to begin. One end of a serial line needs this.")
    private boolean listen;

    private ModuleContext context;
    private @Nullable ChildProcess waiting;
    private String lastFailure = "";

    @Override
    public String name() {
        return "exec";
    }

    @Override
    public String summary() {
        return "Links over a command's stdin and stdout; peerID is a shell command.";
    }

    @Override
    public Optional<String> unavailable() {
        return Files.isExecutable(Path.of("/bin/sh")) ? Optional.empty() : Optional.of("there is no /bin/sh");
    }

    @Initializer
    @Override
    public void start(ModuleContext given) {
        context = given;
    }

    @Override
    public boolean listens() {
        return listen;
    }

    @Override
    public boolean runsPrograms() {
        return true;
    }

    @Override
    public void checkAddress(String address) throws AnetException {
        if (address.isBlank() || address.indexOf(0) >= 0) {
            throw Failure.INVALID.because(
                    "an exec link needs a command", "for example ssh -W node.example:7461 jump.example");
        }
    }

    @Override
    public Future<?> dial(EventLoop loop, String address, ChannelHandler handler) {
        try {
            return StreamChannel.start(
                    loop, new ChildProcess(address, context.home().folder()), new CommandAddress(address), handler);
        } catch (IOException e) {
            return loop.newFailedFuture(e);
        }
    }

    @Override
    public Closeable listen(EventLoop loop, String address, ChannelHandler handler) throws IOException {
        ChildProcess child = new ChildProcess(address, context.home().folder());
        waiting = child;
        StreamChannel.inBackground(() -> {
            if (child.awaitOutput()) {
                context.afterBatch(() -> StreamChannel.start(loop, child, new CommandAddress(address), handler)
                        .channel()
                        .closeFuture()
                        .addListener(closed -> listenAgainLater(loop, address, handler, "")));
            } else {
                String reason = child.reason();
                child.release();
                context.afterBatch(() -> listenAgainLater(loop, address, handler, reason));
            }
        });
        return () -> requireNonNull(waiting).terminate();
    }

    private void listenAgainLater(EventLoop loop, String address, ChannelHandler handler, String failure) {
        if (!failure.isEmpty() && !failure.equals(lastFailure)) {
            context.log().warn("cannot listen with '{}': {}", address, failure);
        }
        lastFailure = failure;
        context.schedule(RESTART_DELAY, () -> {
            try {
                listen(loop, address, handler);
            } catch (IOException e) {
                listenAgainLater(loop, address, handler, AnetException.describe(e));
            }
        });
    }

    @Override
    public List<String> advertised(String address) {
        return List.of();
    }
}
