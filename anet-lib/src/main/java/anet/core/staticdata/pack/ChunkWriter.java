package anet.core.staticdata.pack;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.Location;
import anet.core.staticdata.store.Store;
import anet.record.ChunkId;
import anet.storage.Folder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stores chunks. It leaves out those that the store has or is about to have, and keeps to the quota. */
public final class ChunkWriter {
    /** New chunks leave this much of the disk free, because deleting and compacting need space too. */
    private static final long RESERVE_BYTES = 4 << 20;

    private final Store store;
    private final PackAppender appender;

    /** The chunks that have been appended and not yet committed. */
    private final Set<ChunkId> underWay = new HashSet<>();

    /** The part of the quota that is set aside for writes which have not been recorded yet. Both threads change it. */
    private final AtomicLong reservedBytes = new AtomicLong();

    /** The latest write that has not reached the appender yet. */
    private @Nullable Write arriving;

    ChunkWriter(Store store, PackAppender appender) {
        this.store = store;
        this.appender = appender;
    }

    public static AnetException storeReplaced() {
        return Failure.FAILED.because("the store was replaced while the value was being written", "put it again");
    }

    /**
     * Stores chunks that have been checked against their ids. They are safe from collection until they are stored, which
     * takes up to a second unless {@link #flush} is called.
     *
     * @param keepMillis how long a chunk without references is kept
     * @param released runs exactly once, when the chunks' memory is free; after {@code failed} if that comes so early
     * @param failed gets {@link Failure#REFUSED} if the quota leaves no room
     */
    public void write(
            String scope,
            List<Chunk> chunks,
            long keepMillis,
            Runnable released,
            Runnable stored,
            Consumer<AnetException> failed) {
        Write write = new Write(scope, keepMillis, released, stored, failed);
        write.pin.set(chunks.stream()
                .flatMap(chunk -> Stream.concat(Stream.of(chunk.id()), chunk.children().stream()))
                .toList());

        arriving = write;
        record Missing(@Nullable Collection<Chunk> chunks, Folder folder) {}
        store.writeAlone(
                null,
                transaction -> {
                    Map<ChunkId, Chunk> missing = new LinkedHashMap<>();
                    for (Chunk chunk : chunks) {
                        if (!transaction.chunks().holds(scope, chunk.id())) {
                            missing.put(chunk.id(), chunk);
                        }
                    }
                    write.reserve(missing.values().stream()
                            .mapToLong(chunk -> chunk.content().remaining())
                            .sum());
                    boolean fits = missing.isEmpty() || transaction.makeRoom(reservedBytes.get());
                    if (!fits) {
                        write.reserve(0);
                    }
                    return new Missing(fits ? missing.values() : null, transaction.folder());
                },
                missing -> {
                    if (missing.chunks == null) {
                        // Chunks that are under way hold their part of the quota until they are stored, even if their
                        // client has given up.
                        appender.flush();
                        write.refuse(store.overQuota());
                    } else {
                        write.append(missing.chunks, missing.folder);
                    }
                },
                write::refuse);
    }

    /** Has all that was given so far stored as soon as it can be. */
    public void flush() {
        if (arriving == null) {
            appender.flush();
        } else {
            arriving.flushes = true;
        }
    }

    private final class Write implements PackAppender.Listener {
        final ChunkPins.Pin pin = store.pins.open();
        boolean flushes;

        private final String scope;
        private final long keepMillis;
        private Runnable released;
        private final Runnable stored;
        private final Consumer<AnetException> failed;

        /** The data chunks whose bytes this write appends, and those whose bytes an earlier one does. */
        private final List<ChunkId> appended = new ArrayList<>();

        private final List<ChunkId> shared = new ArrayList<>();
        private final List<Chunk> indexes = new ArrayList<>();
        private final AtomicLong reserved = new AtomicLong();

        Write(String scope, long keepMillis, Runnable released, Runnable stored, Consumer<AnetException> failed) {
            this.scope = scope;
            this.keepMillis = keepMillis;
            this.released = released;
            this.stored = stored;
            this.failed = failed;
        }

        void reserve(long bytes) {
            reservedBytes.addAndGet(bytes - reserved.getAndSet(bytes));
        }

        void append(Collection<Chunk> missing, Folder folder) {
            long bytes = 0;
            List<ByteBuffer> contents = new ArrayList<>();
            for (Chunk chunk : missing) {
                if (chunk.id().index()) {
                    indexes.add(chunk);
                    bytes += chunk.content().remaining();
                } else if (underWay.add(chunk.id())) {
                    appended.add(chunk.id());
                    contents.add(chunk.content());
                    bytes += chunk.id().size();
                } else {
                    shared.add(chunk.id());
                }
            }
            reserve(bytes);
            appender.append(new PackAppender.Batch(folder, contents, RESERVE_BYTES, this::record, this));
            arrived();
        }

        void refuse(AnetException error) {
            arrived();
            failed(error);
            written();
        }

        private void arrived() {
            arriving = equals(arriving) ? null : arriving;
            if (flushes) {
                appender.flush();
            }
        }

        private void record(ChunkStore chunks, List<Location> locations) throws IOException {
            reserve(0);
            Iterator<Location> location = locations.iterator();
            for (ChunkId id : appended) {
                chunks.putData(scope, id, location.next(), keepMillis);
            }
            for (ChunkId id : shared) {
                chunks.putData(scope, id, null, keepMillis);
            }
            for (Chunk index : indexes) {
                chunks.putIndex(scope, index, keepMillis);
            }
        }

        @Override
        public void written() {
            released.run();
            // The callback may hold on to the chunks' memory.
            released = () -> {};
        }

        @Override
        public void committed() {
            end();
            stored.run();
        }

        @Override
        public void failed(AnetException error) {
            end();
            failed.accept(error);
        }

        private void end() {
            appended.forEach(underWay::remove);
            reserve(0);
            pin.close();
        }
    }
}
