package anet.daemon;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.base.file.SafePaths;
import anet.cli.Program;
import anet.config.Home;
import anet.node.home.HomeLock;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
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
        stop(
                home,
                find(home).orElseThrow(() -> Failure.UNREACHABLE.because("no daemon is running in " + home.folder())),
                timeout);
        return 0;
    }

    /** The home's daemon, if one runs. It throws if the lock's pid is not that of a process here that holds the lock. */
    static Optional<ProcessHandle> find(Home home) throws IOException {
        OptionalLong pid = HomeLock.holder(home);
        if (pid.isEmpty()) {
            return Optional.empty();
        }
        Optional<ProcessHandle> daemon = ProcessHandle.of(pid.getAsLong());
        if (daemon.isPresent() && hasOpen(daemon.get(), home.lock())) {
            return daemon;
        }
        if (HomeLock.holder(home).isEmpty()) {
            return Optional.empty();
        }
        throw Failure.REFUSED.because(
                "the daemon of " + home.folder() + " runs on another machine or in another container: process "
                        + pid.getAsLong() + " here is not it",
                "stop it there");
    }

    /** Where there is no /proc, the process's arguments must do. */
    private static boolean hasOpen(ProcessHandle process, Path file) throws IOException {
        if (!Files.isDirectory(Path.of("/proc/self/fd"))) {
            return process.info().commandLine().orElse("").contains("anetd");
        }
        try {
            for (Path open : SafePaths.children(Path.of("/proc/" + process.pid() + "/fd"))) {
                if (isSameFile(open, file)) {
                    return true;
                }
            }
            return false;
        } catch (AccessDeniedException e) {
            throw cannotSignal(process);
        } catch (NoSuchFileException ended) {
            return false;
        }
    }

    private static boolean isSameFile(Path open, Path file) {
        try {
            return Files.isSameFile(open, file);
        } catch (IOException closed) {
            return false;
        }
    }

    private static AnetException cannotSignal(ProcessHandle daemon) {
        return Failure.REFUSED.because(
                "cannot signal the daemon (pid " + daemon.pid() + ")", "run this as the user who started it");
    }

    static void stop(Home home, ProcessHandle daemon, Duration timeout) throws IOException {
        long pid = daemon.pid();
        if (!daemon.destroy() && daemon.isAlive()) {
            throw cannotSignal(daemon);
        }
        long start = System.nanoTime();
        // A process that has ended but that nobody has reaped is still listed, though without a command.
        while (HomeLock.holder(home).equals(OptionalLong.of(pid))
                || (daemon.isAlive() && daemon.info().command().isPresent())) {
            if (System.nanoTime() - start > timeout.toNanos()) {
                throw Failure.TIMED_OUT.because(
                        "the daemon (pid " + pid + ") still runs after " + Units.formatDuration(timeout),
                        "'kill -9 " + pid + "' loses nothing that was acknowledged");
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }
}
