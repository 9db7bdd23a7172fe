package anet.core.staticdata;

import anet.module.ModuleContext;

/** Expires records and collects garbage, a round at a time for as long as there is any. */
final class Upkeep {
    private final ModuleContext context;
    private final Store store;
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
        store.writeAlone(
                null,
                ledger -> ledger.expire() || ledger.chunks().collect(false),
                more -> {
                    running = false;
                    lastError = "";
                    if (more) {
                        run();
                    }
                },
                error -> {
                    running = false;
                    if (!lastError.equals(error.getMessage())) {
                        lastError = error.getMessage();
                        context.log().warn("cannot tidy the store: {}", lastError);
                    }
                });
    }
}
