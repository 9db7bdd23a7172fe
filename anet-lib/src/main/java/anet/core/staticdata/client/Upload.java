package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.core.staticdata.store.ChunkPins;
import anet.core.staticdata.store.Chunker;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreEntry;
import anet.core.staticdata.store.StoreHandle;
import anet.core.staticdata.store.ValueContent;
import anet.module.ModuleContext;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Receives a large value from a client, splits it into chunks and stores them. No record refers to these chunks until
 * the put completes, so they are pinned to keep the garbage collector away.
 */
final class Upload implements StoreHandle {
    private record Batch(
            List<StoreEntry.Chunk> chunks,
            List<ChunkId> roots,
            @Nullable ValueContent content) {}

    private final ModuleContext context;
    private final Store store;
    private final ChunkPins.Pin pin;
    private final Chunker chunker = new Chunker();
    private List<ChunkId> roots = List.of();
    private @Nullable AnetException failure;

    Upload(ModuleContext context, Store store) {
        this.context = context;
        this.store = store;
        this.pin = store.pins.open();
    }

    /**
     * @param next runs when the next bytes may be added, which is before these are on disk
     * @param stored gets the whole value's content after the last bytes, else null
     */
    void add(
            byte[] bytes,
            boolean last,
            Runnable next,
            Consumer<@Nullable ValueContent> stored,
            Consumer<AnetException> failed) {
        Consumer<AnetException> fail = error -> {
            failure = failure == null ? error : failure;
            failed.accept(failure);
        };
        Consumer<AnetException> failNow = fail.andThen(error -> next.run());
        if (failure != null) {
            failNow.accept(failure);
        } else if (chunker.size() + bytes.length > StaticRecord.MAX_VALUE_BYTES) {
            failNow.accept(StaticRecord.tooLarge());
        } else {
            context.offload(
                    () -> {
                        List<StoreEntry.Chunk> chunks = chunker.add(bytes, last);
                        return new Batch(chunks, chunker.roots(), last ? chunker.content(chunks) : null);
                    },
                    batch -> {
                        write(batch, stored, fail);
                        next.run();
                    },
                    failNow);
        }
    }

    private void write(Batch batch, Consumer<@Nullable ValueContent> stored, Consumer<AnetException> fail) {
        List<ChunkId> held = Stream.concat(roots.stream(), batch.chunks.stream().map(StoreEntry.Chunk::id))
                .toList();
        roots = batch.roots;
        store.writeAlone(
                null,
                transaction -> {
                    pin.set(held);
                    for (StoreEntry.Chunk chunk : batch.chunks) {
                        if (!transaction.chunks().put(chunk.id(), chunk.bytes(), 0)) {
                            return false;
                        }
                    }
                    return true;
                },
                fitted -> {
                    if (fitted && failure == null) {
                        stored.accept(batch.content);
                    } else {
                        fail.accept(store.overQuota());
                    }
                },
                fail);
    }

    @Override
    public void close() {
        pin.close();
    }
}
