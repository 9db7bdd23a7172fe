package anet.ctl.channel;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.cli.Program;
import anet.crypto.VerifyingKey;
import anet.ctl.command.Background;
import anet.ctl.command.ReconnectOption;
import anet.ctl.command.ShellCommand;
import anet.packet.HostPort;
import anet.sdk.AnetClient;
import anet.sdk.ChannelService;
import anet.sdk.TwoWayChannel;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl twdt listen}: accepts channels, and joins them to stdin and stdout, a command or a TCP address. */
@CommandLine.Command(
        name = "listen",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Take one channel, and join it to stdin and stdout; or with --exec or --to, serve many.",
            "Without --key it makes a one-time address, and prints it on stderr."
        },
        footer = {"%nExample:", "  anetctl twdt listen --key ssh --allow anetpub1... --to 127.0.0.1:22"})
final class TwdtListen extends ChannelAction {
    @Option(
            names = "--allow",
            paramLabel = "PUBLIC",
            description = "Only openers who prove this public key or alias; may be repeated.")
    private List<String> allowed = new ArrayList<>();

    @Option(names = "--allow-anyone", description = "With --exec or --to: serve every member who knows the address.")
    private boolean anyone;

    @Option(names = "--recv-only", description = "Send nothing, and leave stdin alone.")
    private boolean receiveOnly;

    @Option(
            names = "--exec",
            paramLabel = "COMMAND",
            description =
                    "Run the shell command for each channel, on its stdin and stdout, with ANET_PEER set to the opener's key. If it fails, the channel breaks.")
    private @Nullable String command;

    @Option(names = "--to", paramLabel = "HOST:PORT", description = "Join each channel to a TCP connection.")
    private @Nullable String to;

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    private final List<VerifyingKey> keys = new ArrayList<>();
    private boolean joined;

    @Override
    protected void check() throws IOException {
        super.check();
        exclusive("--exec and --to", command != null, to != null);
        exclusive("--recv-only and --to", receiveOnly, to != null);
        exclusive("--allow and --allow-anyone", !allowed.isEmpty(), anyone);
        keys.addAll(publicKeys(allowed));
        if (reconnect.given && key == null) {
            throw Failure.INVALID.because(
                    "--reconnect needs --key, since a one-time address would change",
                    "'anetctl key new NAME' makes one");
        }
        if (to != null) {
            HostPort.parse(to);
        }
        if (servesMany() && allowed.isEmpty() && !anyone) {
            throw Failure.INVALID.because(
                    "--exec and --to need to know whom to serve", "give --allow PUBLIC, or --allow-anyone");
        }
    }

    /** Once stdin and stdout have been joined to a channel, another cannot take its place. */
    @Override
    protected void waiting(AnetException cause, boolean first) throws IOException {
        if (joined) {
            throw cause;
        }
        super.waiting(cause, first);
    }

    private boolean servesMany() {
        return command != null || to != null;
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        // The address is the first line on stderr, so notices wait for it.
        CompletableFuture<Void> announced = new CompletableFuture<>();
        client.onNotice(notice -> announced.thenRun(() -> program.warn(notice)));
        ChannelService.Listener listener = listen(client, keys, !servesMany());
        if (key == null) {
            program.stderr().println(listener.address());
        }
        announced.complete(null);
        if (!servesMany()) {
            TwoWayChannel channel = listener.accept();
            joined = true;
            return ChannelPump.joinStandard(channel, program, receiveOnly);
        }
        while (true) {
            TwoWayChannel channel = listener.accept();
            Background.run(() -> serve(channel, program)).whenComplete((done, error) -> {
                if (error != null) {
                    program.warn("channel " + channel.id() + ": " + AnetException.describe(error));
                }
            });
        }
    }

    private void serve(TwoWayChannel channel, Program program) throws IOException {
        try (channel) {
            if (command == null) {
                HostPort target = HostPort.parse(requireNonNull(to));
                ChannelPump.join(channel, new Socket(target.host(), target.port()));
            } else {
                execute(channel, new ShellCommand(command, program));
            }
        }
    }

    private void execute(TwoWayChannel channel, ShellCommand shell) throws IOException {
        Process process = shell.builder(Map.of("ANET_PEER", channel.peer()))
                .redirectOutput(receiveOnly ? ProcessBuilder.Redirect.INHERIT : ProcessBuilder.Redirect.PIPE)
                .start();
        try {
            ChannelPump.join(
                    channel,
                    process.getInputStream(),
                    () -> {
                        int code = process.onExit().join().exitValue();
                        if (code != 0) {
                            throw Failure.FAILED.because("the --exec command exited with " + code);
                        }
                    },
                    ShellCommand.lenient(process.getOutputStream()));
        } catch (IOException e) {
            ShellCommand.kill(process);
            throw e;
        }
    }
}
