package anet.core.staticdata.pack;

import anet.base.AnetException;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.StoredChunk;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.CoreModule;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Acts on a damaged chunk. Damage seldom comes alone, so it reads the whole value, and marks each chunk that is bad. Then
 * it lists the record as incomplete, so that those chunks are fetched again.
 */
final class ValueRepair {
    private final CoreModule.Context context;
    private final Store store;
    private final Consumer<String> fetchAgain;
    private final Set<Item> underWay = new HashSet<>();

    /** @param fetchAgain is told of a cluster that has got a damaged record */
    ValueRepair(CoreModule.Context context, Store store, Consumer<String> fetchAgain) {
        this.context = context;
        this.store = store;
        this.fetchAgain = fetchAgain;
    }

    void damaged(StaticRecord record, LocatedChunks.Unreadable fault) {
        if (!underWay.add(Item.of(record))) {
            return;
        }
        Check check = new Check(record);
        store.read(
                transaction -> !transaction.chunks().holds(ChunkStore.PRIVATE, fault.id)
                        && transaction.incomplete.isDamaged(check.clusters, record),
                known -> {
                    if (known) {
                        check.end();
                        return;
                    }
                    context.dropped("damagedValue", 1);
                    context.log()
                            .error(
                                    "the value of record {} is damaged ({}); its bad chunks will be fetched again",
                                    record.info().name(),
                                    fault.getMessage());
                    check.next();
                },
                check::failed);
    }

    /** Goes through one value, an index chunk at a time. */
    private final class Check {
        final List<String> clusters = context.clusters();

        private final StaticRecord record;
        private final Iterator<ChunkId> indexes;

        Check(StaticRecord record) {
            this.record = record;
            this.indexes = record.indexes().iterator();
        }

        void next() {
            if (!indexes.hasNext()) {
                store.writeAlone(
                        null,
                        this::listRecord,
                        listed -> {
                            end();
                            listed.forEach(fetchAgain);
                        },
                        this::failed);
                return;
            }
            ChunkId index = indexes.next();
            store.read(
                    transaction -> new LocatedChunks(
                            transaction,
                            record,
                            ChunkReader.readIndex(transaction, clusters, record, index)
                                    .children()),
                    chunks -> context.offload(() -> findBad(chunks), this::mark, this::failed),
                    this::failed);
        }

        private static List<StoredChunk> findBad(LocatedChunks chunks) throws IOException {
            List<StoredChunk> bad = new ArrayList<>();
            LocatedChunks.Reader reader = chunks.reader();
            for (ChunkId id : chunks.ids) {
                try {
                    reader.readHashed(id);
                } catch (LocatedChunks.Unreadable fault) {
                    if (fault.location != null) {
                        bad.add(new StoredChunk(id, fault.location));
                    }
                }
            }
            return bad;
        }

        private void mark(List<StoredChunk> bad) {
            store.writeAlone(
                    null,
                    transaction -> {
                        for (StoredChunk chunk : bad) {
                            transaction.chunks().markDamaged(chunk);
                        }
                        return true;
                    },
                    done -> next(),
                    this::failed);
        }

        /** Returns the clusters in which the record has been listed. */
        private List<String> listRecord(StoreTransaction transaction) throws IOException {
            List<String> listed = new ArrayList<>();
            for (String cluster : clusters) {
                if (!record.info().local() && transaction.isHeld(List.of(cluster), record)) {
                    transaction.incomplete.addDamaged(cluster, record);
                    listed.add(cluster);
                }
            }
            return listed;
        }

        void failed(AnetException error) {
            end();
            context.log().warn("cannot repair record {}: {}", record.info().name(), error.getMessage());
        }

        void end() {
            underWay.remove(Item.of(record));
        }
    }
}
