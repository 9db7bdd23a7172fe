package anet.daemon;

import anet.base.Failure;
import anet.base.Units;
import anet.cli.Program;
import anet.config.Home;
import anet.node.home.HomeLock;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code anetd stop}: sends SIGTERM to the home's daemon, and waits until it has exited. */
@CommandLine.Command(
        name = "stop",
        description = "Stop the node, and return once it has gone. Exits 4 if none runs.",
        footer = {"%nExample:", "  anetd stop --home /srv/anet"})
final class StopCommand implements Program.Action {
    private static final long PAUSE_NANOS = 10_000_000;

    @ParentCommand
    private Anetd parent;

    @Option(names = "--timeout", paramLabel = "DURATION", description = "How long to wait (1m).")
    private Duration timeout = Duration.ofMinutes(1);

    @Override
    public int run(Program program) throws IOException {
        parent.refuseStartOptions("stop");
        Home home = program.home();
        long pid = HomeLock.holder(home)
                .orElseThrow(() -> Failure.UNREACHABLE.because("no daemon is running in " + home.folder()));
        Optional<ProcessHandle> daemon = ProcessHandle.of(pid);
        if (daemon.isPresent() && !daemon.get().destroy()) {
            throw Failure.REFUSED.because(
                    "cannot signal the daemon (pid " + pid + ")", "run this as the user who started it");
        }
        long start = System.nanoTime();
        // A process that has ended but that nobody has reaped is still listed, though without a command.
        while (HomeLock.holder(home).equals(OptionalLong.of(pid))
                || daemon.filter(ProcessHandle::isAlive)
                        .flatMap(process -> process.info().command())
                        .isPresent()) {
            if (System.nanoTime() - start > timeout.toNanos()) {
                throw Failure.TIMED_OUT.because(
                        "the daemon (pid " + pid + ") still runs after " + Units.formatDuration(timeout),
                        "'kill -9 " + pid + "' loses nothing that was acknowledged");
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        return 0;
    }
}
