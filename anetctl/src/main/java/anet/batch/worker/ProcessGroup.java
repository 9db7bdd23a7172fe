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

/** A job's processes. With setsid they are a group, which also holds those whose parents have ended. */
final class ProcessGroup {
    private static final long PATIENCE_MILLIS = 10_000;
    private static final Duration GRACE = Duration.ofMillis(200);

    private static final Optional<String> SETSID = Stream.of("/usr/bin/setsid", "/bin/setsid")
            .filter(tool -> Files.isExecutable(Path.of(tool)))
            .findFirst();

    static {
        // Java's usual way costs a further exec for each job. This one is deprecated from Java 25, and is for Linux
        // alone.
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

    /** Waits up to that long, and returns whether the process has ended. */
    static boolean ends(Process process, long millis) {
        try {
            return process.waitFor(millis, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return !process.isAlive();
        }
    }

    /** SIGTERM, and a moment later SIGKILL, for the group and for descendants that have left it. */
    static void kill(Process process) {
        List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        signal("TERM", process);
        family.forEach(ProcessHandle::destroy);
        DaemonThreads.pause(GRACE);
        List<ProcessHandle> later = family.stream()
                .filter(ProcessHandle::isAlive)
                .flatMap(ProcessHandle::descendants)
                .toList();
        signal("KILL", process);
        Stream.concat(family.stream(), later.stream()).forEach(ProcessHandle::destroyForcibly);
        ends(process, PATIENCE_MILLIS);
    }

    /** Java cannot signal a group. */
    private static void signal(String name, Process leader) {
        try {
            if (SETSID.isPresent()) {
                ends(
                        new ProcessBuilder("/bin/sh", "-c", "kill -s " + name + " -- -" + leader.pid())
                                .redirectError(ProcessBuilder.Redirect.DISCARD)
                                .start(),
                        PATIENCE_MILLIS);
            }
        } catch (IOException noMoreProcesses) {
            // The descendants are still signalled one by one.
        }
    }
}
