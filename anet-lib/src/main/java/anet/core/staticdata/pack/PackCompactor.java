package anet.core.staticdata.pack;

import anet.base.AnetException;
import anet.core.staticdata.chunk.Location;
import anet.core.staticdata.chunk.StoredChunk;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.ModuleContext;
import anet.module.Storage;
import anet.record.ChunkId;
import anet.storage.Folder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;

/**
 * Gives back the disk space of bytes in pack files that no chunk uses: freed chunks, and the torn tail that a crash or a
 * failed write leaves. It cuts a pack after its last live chunk, and closes holes by moving chunks from the pack's end to
 * the open pack. So it needs little free space. A pack is cut only after the move is committed.
 */
final class PackCompactor {
    /** Deletes within this many ticks share one sweep, so that a pack is not copied for each of them. */
    private static final int SWEEP_TICKS = 10;

    /** Holes stay while they are less than this fraction of their pack, which bounds what is copied for each freed byte. */
    private static final int HOLE_DIVISOR = 32;

    private static final int MAX_STEP_BYTES = 4 << 20;

    /** What a step leaves free on the disk, for its commit. */
    private static final long RESERVE_BYTES = 256 << 10;

    /**
     * @param end where the pack's last live chunk ends
     * @param toMove the pack's chunks in their order, if its holes are worth closing; else none
     */
    private record Survey(Folder folder, long pack, long size, long end, List<StoredChunk> toMove) {}

    private final ModuleContext context;
    private final Store store;
    private final PackAppender appender;

    /** The packs that may have waste, for the next sweep. */
    private final Set<Long> suspects = new LinkedHashSet<>();

    private final Queue<Long> sweep = new ArrayDeque<>();
    private boolean sweeping;
    private int ticks = SWEEP_TICKS;
    private int stepBytes = MAX_STEP_BYTES;
    private String lastError = "";

    PackCompactor(ModuleContext context, Store store, PackAppender appender) {
        this.context = context;
        this.store = store;
        this.appender = appender;
    }

    /** Sweeps every pack once, which is the recovery after a crash. */
    void start() {
        store.read(transaction -> Location.packsAmong(transaction.folder().names()), suspects::addAll, this::warn);
    }

    void suspect(Collection<Long> packs) {
        suspects.addAll(packs);
    }

    /** A write to the pack has failed, perhaps for lack of space, so the next sweep does not wait. */
    void spoiled(long pack) {
        suspects.add(pack);
        ticks = SWEEP_TICKS;
    }

    void tick() {
        ticks = Math.min(ticks + 1, SWEEP_TICKS);
        if (!sweeping && ticks == SWEEP_TICKS && !suspects.isEmpty()) {
            ticks = 0;
            sweeping = true;
            sweep.addAll(suspects);
            suspects.clear();
            next();
        }
    }

    private void next() {
        while (!sweep.isEmpty()) {
            long pack = sweep.remove();
            if (appender.seal(pack)) {
                survey(pack);
                return;
            }
            suspects.add(pack);
        }
        sweeping = false;
    }

    private void survey(long pack) {
        store.read(transaction -> survey(transaction, pack), this::shrink, this::giveUp);
    }

    private static Survey survey(StoreTransaction transaction, long pack) throws IOException {
        long size = transaction.folder().size(Location.fileName(pack));
        long liveBytes = transaction.chunks().packs.liveBytes(pack);
        if (size > 0 && liveBytes >= size) {
            return new Survey(transaction.folder(), pack, size, size, List.of());
        }
        List<StoredChunk> live = transaction.chunks().inPack(pack);
        if (liveBytes != live.stream().mapToLong(chunk -> chunk.id().size()).sum()) {
            throw new Storage.DamagedException("the list of a pack's chunks does not match its sum");
        }
        long end = live.isEmpty() ? 0 : live.get(live.size() - 1).end();
        return new Survey(
                transaction.folder(), pack, size, end, end - liveBytes > end / HOLE_DIVISOR ? live : List.of());
    }

    /** Cuts the pack's tail, and if the pack has holes, reads the chunks of the next step. */
    private void shrink(Survey survey) {
        List<StoredChunk> moved = lastChunks(survey.toMove);
        context.offload(
                () -> {
                    if (survey.end < survey.size || survey.end == 0) {
                        survey.folder.truncate(Location.fileName(survey.pack), survey.end);
                    }
                    return read(survey.folder, moved);
                },
                contents -> {
                    if (moved.isEmpty()) {
                        next();
                    } else {
                        move(survey, moved, contents);
                    }
                },
                this::giveUp);
    }

    /** One step's worth of chunks from the end, but none from before the first hole. */
    private List<StoredChunk> lastChunks(List<StoredChunk> live) {
        int firstMoved = 0;
        for (int end = 0;
                firstMoved < live.size() && live.get(firstMoved).location().offset() == end;
                firstMoved++) {
            end = live.get(firstMoved).end();
        }
        int from = live.size();
        for (int bytes = 0; from > firstMoved && bytes < stepBytes; from--) {
            bytes += live.get(from - 1).id().size();
        }
        return live.subList(from, live.size());
    }

    /** The bytes are not checked. Each chunk keeps its checksum, so any damage is still found by whoever reads the value. */
    private static List<ByteBuffer> read(Folder folder, List<StoredChunk> chunks) throws IOException {
        List<ByteBuffer> contents = new ArrayList<>();
        for (StoredChunk chunk : chunks) {
            int size = chunk.id().size();
            ByteBuffer read = folder.read(
                    Location.fileName(chunk.location().pack()), chunk.location().offset(), size);
            contents.add(ByteBuffer.allocate(size).put(read).clear());
        }
        return contents;
    }

    private void move(Survey survey, List<StoredChunk> moved, List<ByteBuffer> contents) {
        PackAppender.Recorder recorder = (chunks, copies) -> {
            for (int index = 0; index < moved.size(); index++) {
                Location copy = copies.get(index);
                chunks.move(
                        moved.get(index),
                        new Location(
                                copy.pack(),
                                copy.offset(),
                                moved.get(index).location().checksum()));
            }
        };
        appender.append(new PackAppender.Batch(
                survey.folder, contents, RESERVE_BYTES, recorder, new PackAppender.Listener() {
                    @Override
                    public void written() {}

                    @Override
                    public void committed() {
                        stepBytes = Math.min(MAX_STEP_BYTES, Math.max(ChunkId.MAX_DATA_BYTES, 2 * stepBytes));
                        survey(survey.pack);
                    }

                    @Override
                    public void failed(AnetException error) {
                        // On a nearly full disk, a single chunk may still fit.
                        stepBytes = 1;
                        suspects.add(survey.pack);
                        giveUp(error);
                    }
                }));
        appender.flush();
    }

    private void giveUp(AnetException error) {
        warn(error);
        next();
    }

    private void warn(AnetException error) {
        if (!lastError.equals(error.getMessage())) {
            lastError = error.getMessage();
            context.log().warn("cannot compact the store: {}", lastError);
        }
    }
}
