package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.pack.ChunkReader;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.store.Store;
import anet.module.CoreModule;
import anet.module.Storage;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Copies the intact records of a damaged store into the new store that replaces it, since some of them may not have
 * reached any peer yet.
 */
public final class Salvage {
    private final CoreModule.Context context;
    private final Storage.DamagedCopy damaged;
    private final Store old;
    private final ImportWriter writer;
    private final Queue<String> clusters;
    /** Whether the new store refused something, as on a full disk; then the next start tries again. */
    private boolean interrupted;

    public Salvage(CoreModule.Context context, Storage.DamagedCopy damaged, Packs packs) {
        this.context = context;
        this.damaged = damaged;
        this.old = new Store(context, damaged.storage(), Long.MAX_VALUE, (changes, source) -> {});
        this.writer = new ImportWriter(context, packs, ChunkStore.PRIVATE);
        this.clusters = new ArrayDeque<>(context.clusters());
    }

    public void nextCluster() {
        String cluster = clusters.poll();
        if (cluster == null) {
            writer.close();
            damaged.storage().close();
            if (!interrupted) {
                damaged.finish().run();
            }
            context.log()
                    .warn(
                            "saved {} records from the damaged store; the rest must come from peers",
                            writer.added + writer.known);
        } else {
            copy(
                    new StoreScan(
                            old,
                            new ChunkReader(context, old),
                            List.of(cluster),
                            (transaction, from, record) -> true,
                            StoreScan.SKIP_ALL),
                    cluster);
        }
    }

    private void copy(StoreScan scan, String cluster) {
        Consumer<AnetException> giveUp = error -> {
            context.log().warn("cannot salvage more of cluster {}: {}", cluster, error.getMessage());
            nextCluster();
        };
        if (scan.isDone()) {
            nextCluster();
        } else {
            scan.next(
                    entries -> writer.accept(entries, record -> List.of(cluster), () -> copy(scan, cluster), error -> {
                        interrupted = true;
                        giveUp.accept(error);
                    }),
                    giveUp);
        }
    }
}
