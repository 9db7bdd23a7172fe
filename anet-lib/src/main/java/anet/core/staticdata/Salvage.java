package anet.core.staticdata;

import anet.base.AnetException;
import anet.module.CoreModule;
import anet.module.ModuleContext;
import anet.module.Storage;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** Copies what is still whole from a damaged store to its successor, since no peer may have it yet. */
final class Salvage {
    private final ModuleContext context;
    private final Storage.DamagedCopy damaged;
    private final Store old;
    private final Intake intake;
    private final Queue<String> clusters;
    /** Whether the new store refused something, as on a full disk; then the next start tries again. */
    private boolean interrupted;

    Salvage(CoreModule.Context context, Storage.DamagedCopy damaged, Store store) {
        this.context = context;
        this.damaged = damaged;
        this.old = new Store(context, damaged.storage(), Long.MAX_VALUE, (changes, source) -> {});
        this.intake = new Intake(context, store);
        this.clusters = new ArrayDeque<>(context.clusters());
    }

    void nextCluster() {
        String cluster = clusters.poll();
        if (cluster == null) {
            intake.close();
            damaged.storage().close();
            if (!interrupted) {
                damaged.finish().run();
            }
            context.log()
                    .warn(
                            "saved {} records from the damaged store; the rest must come from peers",
                            intake.added + intake.known);
        } else {
            copy(new Walk(old, List.of(cluster), (ledger, from, record) -> true, true), cluster);
        }
    }

    private void copy(Walk walk, String cluster) {
        Consumer<AnetException> giveUp = error -> {
            context.log().warn("cannot salvage more of cluster {}: {}", cluster, error.getMessage());
            nextCluster();
        };
        if (walk.isDone()) {
            nextCluster();
        } else {
            walk.next(
                    pieces -> intake.accept(pieces, record -> List.of(cluster), () -> copy(walk, cluster), error -> {
                        interrupted = true;
                        giveUp.accept(error);
                    }),
                    giveUp);
        }
    }
}
