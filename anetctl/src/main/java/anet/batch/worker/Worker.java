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

/** Serves submitters, whose jobs take its slots in the order in which they came. */
public final class Worker {

    private static final Duration BEAT = Duration.ofSeconds(1);

    final int slots;
    final Path folder;
    final Function<String, ProcessBuilder> shell;
    final ExecutorService pool;
    final WorkdirCache workdirs;
    final Set<SubmitterSession> visits = ConcurrentHashMap.newKeySet();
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

    /** Ends only by throwing, or with the process. Either way, it ends the jobs. */
    public void serve(ChannelService.Listener listener) throws AnetException {
        Thread cleaner = new Thread(this::stop);
        Runtime.getRuntime().addShutdownHook(cleaner);

        DaemonThreads.start(() -> {
            while (!stopping) {
                visits.forEach(SubmitterSession::beat);
                DaemonThreads.pause(BEAT);
            }
        });
        try {
            while (true) {
                SubmitterSession session = new SubmitterSession(this, listener.accept());
                visits.add(session);
                DaemonThreads.start(session::serve);
            }
        } finally {
            stop();
            Runtime.getRuntime().removeShutdownHook(cleaner);
        }
    }

    private void stop() {
        stopping = true;
        SubmitterSession.end(List.copyOf(visits));
    }

    boolean isStopping() {
        return stopping;
    }

    void log(String line) {
        program.warn(Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + line);
    }
}
