package anet.core.staticdata;

import anet.module.ModuleContext;

/** Expires records and collects garbage, a round at a time for as long as there is any. */
final class Upkeep {
    private final ModuleContext context;
    private final Store store;
    private long roundBytes = Chunks.ROUND_BYTES;
    private boolean running;
    private String lastError = "";

    Upkeep(ModuleContext context, Store store) {
        this.context = context;
        this.store = store;
    }

    void run() {
        if (running) {
            return;
        }
        running = true;
        long round = roundBytes;
        store.writeAlone(
                null,
                ledger -> ledger.expire() || ledger.chunks().collect(false, round),
                more -> {
                    running = false;
                    lastError = "";
                    roundBytes = Math.min(Chunks.ROUND_BYTES, 2 * round);
                    if (more) {
                        run();
                    }
                },
                error -> {
                    running = false;
                    // Freeing space takes some first. On a nearly full disk, smaller rounds still fit.
                    roundBytes = Math.max(1, round / 16);
                    if (round > 1) {
                        run();
                    } else if (!lastError.equals(error.getMessage())) {
                        lastError = error.getMessage();
                        context.log().warn("cannot tidy the store: {}", lastError);
                    }
                });
    }
}
