package anet.ctl.command;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Runs blocking I/O on a daemon thread of its own. */
public final class Background {
    @FunctionalInterface
    public interface Work {
        void run() throws IOException;
    }

    private Background() {}

    public static CompletableFuture<Void> run(Work work) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        Thread thread = new Thread(
                () -> {
                    try {
                        work.run();
                        done.complete(null);
                    } catch (IOException | RuntimeException e) {
                        done.completeExceptionally(e);
                    }
                },
                "anet-pump");
        thread.setDaemon(true);
        thread.start();
        return done;
    }
}
