package anet.core.staticdata.pack;

import anet.core.staticdata.store.Store;
import anet.module.CoreModule;
import java.util.function.Consumer;

/** The parts that work on one store's pack files. */
public final class Packs {
    public final Store store;
    public final ChunkWriter writer;
    public final ChunkReader reader;

    private final PackCompactor compactor;
    private Runnable writeFailed = () -> {};

    /** @param fetchAgain is told of a cluster that has got a damaged record */
    public Packs(CoreModule.Context context, Store store, Consumer<String> fetchAgain) {
        this.store = store;
        PackAppender appender = new PackAppender(context, store, this::spoiled);
        writer = new ChunkWriter(store, appender);
        reader = new ChunkReader(context, store, new ValueRepair(context, store, fetchAgain)::damaged);
        compactor = new PackCompactor(context, store, appender);
        store.onWaste(compactor::suspect);
        compactor.start();
    }

    private void spoiled(long pack) {
        compactor.spoiled(pack);
        writeFailed.run();
    }

    /** Sets who is told when a pack cannot be written, as on a full disk. */
    public void onFailedWrite(Runnable listener) {
        writeFailed = listener;
    }

    public void tick() {
        writer.flush();
        compactor.tick();
    }
}
