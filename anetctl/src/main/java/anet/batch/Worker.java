package anet.batch;

import anet.base.AnetException;
import anet.cli.Program;
import anet.sdk.ChannelService;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;

/** Serves submitters, whose jobs take its slots in the order in which they came. */
public final class Worker {
    public static final int MAX_SLOTS = 4096;
    private static final Duration BEAT = Duration.ofSeconds(1);

    final int slots;
    final Path folder;
    final Function<String, ProcessBuilder> shell;
    final ExecutorService pool;
    final Shipments shipments;
    final Set<Visit> visits = ConcurrentHashMap.newKeySet();
    private final Program program;

    /** @param shell makes the process of a command */
    public Worker(Program program, int slots, Path folder, Function<String, ProcessBuilder> shell)
            throws AnetException {
        this.program = program;
        this.slots = slots;
        this.folder = folder;
        this.shell = shell;
        this.pool = Threads.pool(slots);
        this.shipments = new Shipments(folder.resolve(".anet-batch"));
    }

    /** Ends only by throwing, or with the process. Either way, it ends the jobs. */
    public void serve(ChannelService.Listener listener) throws AnetException {
        Thread cleaner = new Thread(() -> visits.forEach(Visit::end));
        Runtime.getRuntime().addShutdownHook(cleaner);
        CompletableFuture<Void> over = new CompletableFuture<>();
        Threads.start(() -> {
            while (!over.isDone()) {
                visits.forEach(Visit::beat);
                Threads.pause(BEAT);
            }
        });
        try {
            while (true) {
                Visit visit = new Visit(this, listener.accept());
                visits.add(visit);
                Threads.start(visit::serve);
            }
        } finally {
            over.complete(null);
            visits.forEach(Visit::end);
            Runtime.getRuntime().removeShutdownHook(cleaner);
        }
    }

    void log(String line) {
        program.warn(Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + line);
    }
}
