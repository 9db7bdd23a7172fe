package anet.batch.worker;

import anet.batch.protocol.DaemonThreads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Starts and kills the processes of a batch job. Where setsid is installed, the job gets its own process group, so that
 * a kill also reaches processes whose parents have ended.
 */
final class ProcessGroup {
    private static final long EXIT_TIMEOUT_MILLIS = 10_000;
    private static final Duration GRACE = Duration.ofMillis(200);

    private static final Optional<String> SETSID = Stream.of("/usr/bin/setsid", "/bin/setsid")
            .filter(tool -> Files.isExecutable(Path.of(tool)))
            .findFirst();

    static {
        // Java's default launch mechanism costs an extra exec for each job. VFORK works on Linux only, and is
        // deprecated from Java 25.
        if (Runtime.version().feature() < 25 && System.getProperty("os.name").equals("Linux")) {
            System.setProperty("jdk.lang.Process.launchMechanism", "VFORK");
        }
    }

    private ProcessGroup() {}

    static Process start(ProcessBuilder builder) throws IOException {
        return builder.command(Stream.concat(SETSID.stream(), builder.command().stream())
                        .toList())
                .start();
    }

    /** Waits for at most {@code millis}, and returns whether the process has ended. */
    static boolean awaitExit(Process process, long millis) {
        try {
            return process.waitFor(millis, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return !process.isAlive();
        }
    }

    /** Sends SIGTERM, and a moment later SIGKILL, to the group and to descendants that have left the group. */
    static void kill(Process process) {
        List<ProcessHandle> tree = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        signal("TERM", process);
        tree.forEach(ProcessHandle::destroy);
        DaemonThreads.pause(GRACE);
        List<ProcessHandle> later = tree.stream()
                .filter(ProcessHandle::isAlive)
                .flatMap(ProcessHandle::descendants)
                .toList();
        signal("KILL", process);
        Stream.concat(tree.stream(), later.stream()).forEach(ProcessHandle::destroyForcibly);
        awaitExit(process, EXIT_TIMEOUT_MILLIS);
    }

    /** Signals the leader's process group through the shell's {@code kill}, because Java cannot signal a group. */
    private static void signal(String name, Process leader) {
        try {
            if (SETSID.isPresent()) {
                awaitExit(
                        new ProcessBuilder("/bin/sh", "-c", "kill -s " + name + " -- -" + leader.pid())
                                .redirectError(ProcessBuilder.Redirect.DISCARD)
                                .start(),
                        EXIT_TIMEOUT_MILLIS);
            }
        } catch (IOException noMoreProcesses) {
            // The descendants are still signalled one by one.
        }
    }
}
