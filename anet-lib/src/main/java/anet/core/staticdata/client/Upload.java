package anet.core.staticdata.client;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.Chunker;
import anet.core.staticdata.chunk.IndexBuilder;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.pack.ReorderBuffer;
import anet.core.staticdata.store.StoreHandle;
import anet.module.ModuleContext;
import anet.record.StaticRecord;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Receives a large value from a client and stores its chunks. The pieces are cut one after another, while the chunks of
 * earlier pieces are hashed on other workers and written. No record refers to these chunks until the put completes, so
 * they are pinned to keep the garbage collector away.
 */
final class Upload implements StoreHandle {
    private final ModuleContext context;
    private final Packs packs;
    private final ChunkPins.Pin pin;
    private final Chunker chunker = new Chunker();
    private final IndexBuilder indexes = new IndexBuilder();
    private final ReorderBuffer hashed = new ReorderBuffer();
    private @Nullable AnetException failure;

    Upload(ModuleContext context, Packs packs) {
        this.context = context;
        this.packs = packs;
        this.pin = packs.store.pins.open();
    }

    /**
     * Takes a piece that is not the last.
     *
     * @param next runs when the next piece may be added
     * @param written runs when the piece has left memory, which is before it is safe on disk
     */
    void append(byte[] bytes, Runnable next, Runnable written, Consumer<AnetException> failed) {
        add(bytes, false, next, failed, chunks -> write(chunks, () -> report(written, failed), () -> {}, error -> {}));
    }

    /** Takes the last piece, and reports the value's content once all of it is on disk. */
    void finish(byte[] bytes, Consumer<ValueContent> stored, Consumer<AnetException> failed) {
        add(bytes, true, () -> {}, failed, chunks -> {
            ValueContent content = indexes.content(chunker, chunks);
            write(chunks, () -> {}, () -> report(() -> stored.accept(content), failed), failed);
            packs.writer.flush();
        });
    }

    private void add(
            byte[] bytes, boolean last, Runnable next, Consumer<AnetException> failed, Consumer<List<Chunk>> then) {
        Consumer<Runnable> place = hashed.reserve();
        Consumer<AnetException> fail = error -> {
            remember(error);
            place.accept(() -> failed.accept(requireNonNull(failure)));
        };
        if (failure != null || chunker.size() + bytes.length > StaticRecord.MAX_VALUE_BYTES) {
            fail.accept(StaticRecord.tooLarge());
            next.run();
            return;
        }
        context.offload(
                () -> chunker.cut(bytes, last),
                contents -> {
                    next.run();
                    context.offload(
                            () -> Chunk.ofData(contents),
                            chunks -> place.accept(() -> report(() -> then.accept(indexes.add(chunks, last)), failed)),
                            fail);
                },
                fail.andThen(error -> next.run()));
    }

    private void write(List<Chunk> chunks, Runnable released, Runnable stored, Consumer<AnetException> failed) {
        packs.writer.write(ChunkStore.PRIVATE, chunks, 0, released, stored, error -> failed.accept(remember(error)));
        pin.set(indexes.roots());
    }

    /** The first failure stands for every later piece. */
    private AnetException remember(AnetException error) {
        failure = failure == null ? error : failure;
        return failure;
    }

    private void report(Runnable success, Consumer<AnetException> failed) {
        if (failure == null) {
            success.run();
        } else {
            failed.accept(failure);
        }
    }

    @Override
    public void close() {
        pin.close();
    }
}
