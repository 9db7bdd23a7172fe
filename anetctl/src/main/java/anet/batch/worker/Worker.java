package anet.batch.worker;

import anet.base.AnetException;
import anet.batch.protocol.DaemonThreads;
import anet.cli.Program;
import anet.sdk.ChannelService;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;

/**
 * The server behind {@code anetctl batch work}. It accepts channels from submitters, and runs their jobs in a fixed
 * number of slots, in the order of arrival.
 */
public final class Worker {

    private static final Duration HEARTBEAT_INTERVAL = Duration.ofSeconds(1);

    final int slots;
    final Path folder;
    final Function<String, ProcessBuilder> shell;
    final ExecutorService pool;
    final WorkdirCache workdirs;
    final Set<SubmitterSession> sessions = ConcurrentHashMap.newKeySet();
    private final Program program;
    private volatile boolean stopping;

    /** @param shell makes the process of a command */
    public Worker(Program program, int slots, Path folder, Function<String, ProcessBuilder> shell)
            throws AnetException {
        this.program = program;
        this.slots = slots;
        this.folder = folder;
        this.shell = shell;
        this.pool = DaemonThreads.pool(slots);
        this.workdirs = new WorkdirCache(folder.resolve(".anet-batch"));
    }

    /** Accepts submitters until an exception is thrown or the process exits. In both cases, it stops all jobs. */
    public void serve(ChannelService.Listener listener) throws AnetException {
        Thread shutdownHook = new Thread(this::stop);
        Runtime.getRuntime().addShutdownHook(shutdownHook);

        DaemonThreads.start(() -> {
            while (!stopping) {
                sessions.forEach(SubmitterSession::heartbeat);
                DaemonThreads.pause(HEARTBEAT_INTERVAL);
            }
        });
        try {
            while (true) {
                SubmitterSession session = new SubmitterSession(this, listener.accept());
                sessions.add(session);
                DaemonThreads.start(session::serve);
            }
        } finally {
            stop();
            pool.shutdown();
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        }
    }

    private void stop() {
        stopping = true;
        SubmitterSession.end(List.copyOf(sessions));
    }

    boolean isStopping() {
        return stopping;
    }

    void log(String line) {
        program.warn(Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + line);
    }
}
