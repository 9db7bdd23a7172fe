package anet.core.staticdata.pack;

import anet.base.AnetException;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.Location;
import anet.core.staticdata.store.Store;
import anet.module.ModuleContext;
import anet.storage.Folder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Appends bytes to pack files, syncs them, and only then commits the rows that refer to them. The three stages run at the
 * same time, each on all the batches that have piled up before it, and batches keep their order.
 *
 * <p>A commit rewrites pages all over the index of chunks. So unless somebody waits for it, it covers much data.
 */
final class PackAppender {
    /** Compaction may copy a whole pack to free a small part of it, so packs are not large. */
    static final int PACK_BYTES = 16 << 20;

    private static final long SYNC_BYTES = 8 << 20;
    private static final long COMMIT_BYTES = 256 << 20;

    /** Writes the rows for a batch. */
    @FunctionalInterface
    interface Recorder {
        /** @param locations where each of the batch's contents lies */
        void record(ChunkStore chunks, List<Location> locations) throws IOException;
    }

    /** Gets {@code written} exactly once, and one of the other two. A failure before the write comes first. */
    interface Listener {
        /** The contents are no longer needed. */
        void written();

        void committed();

        void failed(AnetException error);
    }

    /** Contents that go into one pack, one after another. */
    static final class Batch {
        private final Folder folder;
        private final long bytes;
        private final long reserveBytes;
        private final Recorder recorder;
        private final Listener listener;
        private List<ByteBuffer> contents;
        private List<Location> locations = List.of();
        private long pack;
        private int offset;
        private boolean hurried;
        private boolean written;
        private boolean ended;

        /** @param reserveBytes how much of the disk must stay free */
        Batch(Folder folder, List<ByteBuffer> contents, long reserveBytes, Recorder recorder, Listener listener) {
            this.folder = folder;
            this.contents = contents;
            this.bytes = contents.stream().mapToLong(ByteBuffer::remaining).sum();
            this.reserveBytes = reserveBytes;
            this.recorder = recorder;
            this.listener = listener;
        }

        private void release() {
            if (!written) {
                written = true;
                listener.written();
            }
        }
    }

    private static final class Stage {
        List<Batch> waiting = new ArrayList<>();
        List<Batch> running = List.of();
        long waitingBytes;
        boolean hurried;

        void add(Batch batch) {
            waiting.add(batch);
            waitingBytes += batch.bytes;
            hurried |= batch.hurried;
        }

        /** Takes the waiting batches if the stage is free, and they are hurried or enough. Returns whether it did. */
        boolean start(long enoughBytes) {
            if (!running.isEmpty() || waiting.isEmpty() || (!hurried && waitingBytes < enoughBytes)) {
                return false;
            }
            running = waiting;
            clear();
            return true;
        }

        void clear() {
            waiting = new ArrayList<>();
            waitingBytes = 0;
            hurried = false;
        }

        List<Batch> finish() {
            List<Batch> done = running.stream().filter(batch -> !batch.ended).toList();
            running = List.of();
            return done;
        }

        Stream<Batch> all() {
            return Stream.concat(running.stream(), waiting.stream());
        }
    }

    private final ModuleContext context;
    private final Store store;
    private final LongConsumer spoiled;
    private final Stage writes = new Stage();
    private final Stage syncs = new Stage();
    private final Stage commits = new Stage();
    private final List<Stage> stages = List.of(commits, syncs, writes);

    /** The pack that is being filled. Once it is sealed, nothing is ever appended to it again, not even after a restart. */
    private @Nullable Folder openFolder;

    private long openPack;
    private int openBytes;

    /** @param spoiled is told of each pack in which a failure has left unused bytes */
    PackAppender(ModuleContext context, Store store, LongConsumer spoiled) {
        this.context = context;
        this.store = store;
        this.spoiled = spoiled;
    }

    void append(Batch batch) {
        writes.add(batch);
        proceed();
    }

    /** Has all that was appended so far committed as soon as it can be. */
    void flush() {
        for (Stage stage : stages) {
            // Hurrying the last batch of each group takes the others along.
            for (List<Batch> group : List.of(stage.running, stage.waiting)) {
                if (!group.isEmpty()) {
                    group.get(group.size() - 1).hurried = true;
                }
            }
            stage.hurried = !stage.waiting.isEmpty();
        }
        proceed();
    }

    /** Appends nothing more to the pack, and returns whether all that it was given has been committed or has failed. */
    boolean seal(long pack) {
        if (pack == openPack) {
            openFolder = null;
        }
        return stages.stream().flatMap(Stage::all).noneMatch(batch -> batch.pack == pack);
    }

    private void proceed() {
        if (writes.start(0)) {
            writes.running.stream().filter(batch -> batch.bytes > 0).forEach(this::place);
            runOnFiles(writes, PackAppender::writeAll, batch -> {
                syncs.add(batch);
                batch.release();
            });
        }
        if (syncs.start(SYNC_BYTES)) {
            runOnFiles(syncs, PackAppender::syncAll, commits::add);
        }
        if (commits.start(COMMIT_BYTES)) {
            commit(commits.running);
        }
    }

    private void place(Batch batch) {
        if (!batch.folder.equals(openFolder) || openBytes >= PACK_BYTES) {
            openFolder = batch.folder;
            openPack = context.random().nextLong();
            openBytes = 0;
        }
        batch.pack = openPack;
        batch.offset = openBytes;
        openBytes += (int) batch.bytes;
    }

    /** The batches of one pack lie one after another, and share a write. */
    private static void writeAll(List<Batch> batches) throws IOException {
        for (int from = 0, to = 0; from < batches.size(); from = to) {
            Batch first = batches.get(from);
            List<ByteBuffer> contents = new ArrayList<>();
            long bytes = 0;
            long reserveBytes = 0;
            for (; to < batches.size() && batches.get(to).pack == first.pack; to++) {
                contents.addAll(batches.get(to).contents);
                bytes += batches.get(to).bytes;
                reserveBytes = Math.max(reserveBytes, batches.get(to).reserveBytes);
            }
            first.folder.requireRoom(bytes + reserveBytes);
            Iterator<Location> locations =
                    write(first.folder, first.pack, first.offset, contents).iterator();
            for (Batch batch : batches.subList(from, to)) {
                batch.locations =
                        batch.contents.stream().map(content -> locations.next()).toList();
                batch.contents = List.of();
            }
        }
    }

    /** Writes the contents one after another, and returns where each lies. */
    static List<Location> write(Folder folder, long pack, int offset, List<ByteBuffer> contents) throws IOException {
        folder.write(Location.fileName(pack), contents, offset);
        List<Location> locations = new ArrayList<>();
        int at = offset;
        for (ByteBuffer content : contents) {
            locations.add(new Location(pack, at, Location.checksumOf(content)));
            at += content.remaining();
        }
        return locations;
    }

    private static void syncAll(List<Batch> batches) throws IOException {
        Set<Long> synced = new HashSet<>();
        Set<Folder> withNewPacks = new HashSet<>();
        for (Batch batch : batches) {
            if (synced.add(batch.pack)) {
                batch.folder.sync(Location.fileName(batch.pack));
            }
            if (batch.offset == 0) {
                withNewPacks.add(batch.folder);
            }
        }
        for (Folder folder : withNewPacks) {
            folder.syncNames();
        }
    }

    @FunctionalInterface
    private interface FileWork {
        void run(List<Batch> batches) throws IOException;
    }

    /** Runs the work on those of the stage's running batches that have bytes, and then passes all of them on. */
    private void runOnFiles(Stage stage, FileWork work, Consumer<Batch> passOn) {
        List<Batch> withBytes =
                stage.running.stream().filter(batch -> batch.bytes > 0).toList();
        Runnable done = () -> {
            stage.finish().forEach(passOn);
            proceed();
        };
        if (withBytes.isEmpty()) {
            context.afterBatch(done);
            return;
        }
        context.offload(
                () -> {
                    work.run(withBytes);
                    return done;
                },
                Runnable::run,
                error -> fail(stage, error));
    }

    private void commit(List<Batch> batches) {
        store.writeAlone(
                null,
                transaction -> {
                    for (Batch batch : batches) {
                        if (!batch.folder.equals(transaction.folder())) {
                            throw ChunkWriter.storeReplaced();
                        }
                        batch.recorder.record(transaction.chunks(), batch.locations);
                    }
                    return true;
                },
                done -> {
                    commits.finish().forEach(batch -> batch.listener.committed());
                    proceed();
                },
                error -> fail(commits, error));
    }

    /**
     * Fails the stage's batches and all later ones, which may count on a chunk of theirs. Besides, once a sync has failed,
     * a later sync of the same file proves nothing.
     */
    private void fail(Stage failed, AnetException error) {
        openFolder = null;
        List<Stage> affected = stages.subList(stages.indexOf(failed), stages.size());
        List<Batch> lost = affected.stream()
                .flatMap(Stage::all)
                .filter(batch -> !batch.ended)
                .toList();
        affected.forEach(Stage::clear);
        failed.finish();
        for (Batch batch : lost) {
            batch.ended = true;
            spoiled.accept(batch.pack);
            batch.listener.failed(error);
            batch.release();
        }
        proceed();
    }
}
