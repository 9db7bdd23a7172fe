package anet.core.staticdata.transfer;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.Connection;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Fetches one large value from the neighbours that offered its record. It goes through the record's index chunks,
 * requests the chunks that are missing, and stores the record once all have arrived. Only the chunks are kept on disk
 * meanwhile, and they are enough to resume an interrupted transfer.
 */
final class ValueTransfer {

    /** The next index chunk is scanned when fewer requests than this are queued. */
    private static final int REQUESTS_AHEAD = 8;

    private static final int INDEXES_PER_SCAN = 16;

    /** One request: an index chunk itself if there are no positions, else the data chunks at those places in it. */
    record ChunkRequest(ValueTransfer transfer, int index, List<Integer> positions, List<ChunkId> ids) {
        long bytes() {
            return positions.isEmpty()
                    ? 0
                    : ids.stream().mapToLong(ChunkId::size).sum();
        }
    }

    private enum Verdict {
        STORED,
        SUPERSEDED,
        NO_ROOM,
        INCOMPLETE
    }

    /**
     * The result of a scan: whether index chunk number {@code index} is stored, and which of its data chunks are not.
     */
    private record Gap(int index, boolean indexHeld, Map<ChunkId, Integer> missing, Verdict verdict) {}

    final StaticRecord record;
    final Item item;

    private final TransferScheduler transfers;
    private final List<ChunkId> indexes;
    private final Set<Connection> sources;
    private final Set<Connection> failedSources = new HashSet<>();
    private final Connection firstSource;
    private final ChunkPins.Pin pin;
    private final Queue<ChunkRequest> queued = new ArrayDeque<>();
    /** The chunks that this transfer has reserved, and that are not stored yet. */
    private final Set<ChunkId> reserved = new HashSet<>();

    private int nextIndex;

    /** The data chunks of index chunk number {@code nextIndex}, if that has just come and may not be stored yet. */
    private @Nullable List<ChunkId> fetchedChildren;

    /** Deliveries that are not stored yet. */
    private int unstored;

    private boolean flushed;
    private int outstanding;
    private boolean working;
    private boolean awaitingIndex;
    /** Set when a pass ends with chunks still missing: other transfers are fetching them, or a source failed. */
    private boolean pausedUntilTick;

    private int pausedTicks;
    private boolean discarded;
    private boolean ended;

    ValueTransfer(TransferScheduler transfers, StaticRecord record, Connection source) {
        this.transfers = transfers;
        this.record = record;
        this.item = Item.of(record);
        this.indexes = record.indexes();
        this.firstSource = source;
        this.sources = transfers.claims.takeOver(item, this);
        this.pin = transfers.store.pins.open();
        sources.add(source);
        pin.set(indexes);
    }

    /** Sends one request if a source has room for it, and returns whether it did. */
    boolean proceed() {
        if (ended || pausedUntilTick) {
            return false;
        }
        boolean passDone = nextIndex == indexes.size() && queued.isEmpty() && outstanding == 0;
        if (!working && passDone && unstored == 0) {
            commit();
        } else if (!working && passDone && !flushed) {
            flushed = true;
            transfers.flushSoon();
        } else if (!working && !awaitingIndex && queued.size() < REQUESTS_AHEAD && nextIndex < indexes.size()) {
            scanIndexes();
        }
        if (queued.isEmpty()) {
            return false;
        }
        sources.removeIf(source -> failedSources.contains(source) || transfers.owner.chunkFetcher(source) == null);
        if (sources.isEmpty()) {
            // The chunks stay, so that the transfer can resume when the record is next offered.
            end();
            transfers.owner.lookElsewhere(failedSources.stream().findFirst().orElse(null));
            return false;
        }
        for (Connection source : sources) {
            ChunkFetcher fetcher = requireNonNull(transfers.owner.chunkFetcher(source));
            if (fetcher.hasRoom()) {
                outstanding++;
                fetcher.request(queued.remove());
                return true;
            }
        }
        return false;
    }

    private void scanIndexes() {
        working = true;
        int from = nextIndex;
        List<ChunkId> fetched = fetchedChildren;
        fetchedChildren = null;
        List<String> clusters = List.of(transfers.cluster);
        long quotaBytes = transfers.store.quotaBytes;
        transfers.store.read(
                transaction -> {
                    if (!transaction.wants(clusters, record)) {
                        return new Gap(from, true, Map.of(), Verdict.SUPERSEDED);
                    }
                    return record.info().size() > quotaBytes
                                    && from == 0
                                    && !transaction.chunks().holds(transfers.cluster, indexes.get(0))
                            ? new Gap(from, true, Map.of(), Verdict.NO_ROOM)
                            : findGap(transaction, from, fetched);
                },
                this::found,
                this::failed);
    }

    private Gap findGap(StoreTransaction transaction, int from, @Nullable List<ChunkId> fetched) throws IOException {
        ChunkStore chunks = transaction.chunks();
        int last = Math.min(indexes.size(), from + INDEXES_PER_SCAN) - 1;
        for (int index = from; ; index++) {
            ChunkId id = indexes.get(index);
            List<ChunkId> children = index == from && fetched != null
                    ? fetched
                    : transaction.isComplete(transfers.cluster, id)
                            ? List.of()
                            : chunks.holds(transfers.cluster, id) ? chunks.children(id) : null;
            Map<ChunkId, Integer> missing = new LinkedHashMap<>();
            for (int position = 0; children != null && position < children.size(); position++) {
                if (!chunks.holds(transfers.cluster, children.get(position))) {
                    missing.putIfAbsent(children.get(position), position);
                }
            }
            if (children == null || !missing.isEmpty() || index == last) {
                return new Gap(index, children != null, missing, Verdict.INCOMPLETE);
            }
        }
    }

    private void found(Gap gap) {
        working = false;
        if (gap.verdict != Verdict.INCOMPLETE) {
            conclude(gap.verdict);
        } else if (!ended) {
            ChunkId index = indexes.get(gap.index);
            awaitingIndex = !gap.indexHeld && mayFetch(index);
            nextIndex = awaitingIndex ? gap.index : gap.index + 1;
            if (awaitingIndex) {
                requestIndex(new ChunkRequest(this, gap.index, List.of(), List.of(index)));
            }
            queueRequests(gap);
        }
        transfers.proceed();
    }

    /** Most files of a release are a single chunk. Their index follows from the record, so it need not be fetched. */
    private void requestIndex(ChunkRequest request) {
        Chunk derived = record.release().isNone() ? null : Chunk.indexOfSingle(record.info());
        if (derived != null && derived.id().equals(request.ids.get(0))) {
            outstanding++;
            delivered(request, List.of(derived), () -> {});
        } else {
            queued.add(request);
        }
    }

    /** A chunk that another transfer is fetching is left to that one, but not for ever: its source may never deliver. */
    private boolean mayFetch(ChunkId id) {
        return (transfers.reserved.add(id) && reserved.add(id)) || pausedTicks >= FetchClaims.TIMEOUT_TICKS;
    }

    private void queueRequests(Gap gap) {
        ChunkRequest request = null;
        for (Map.Entry<ChunkId, Integer> chunk : gap.missing.entrySet()) {
            if (mayFetch(chunk.getKey())) {
                if (request == null || request.bytes() >= SyncMessage.ANSWER_BYTES) {
                    request = new ChunkRequest(this, gap.index, new ArrayList<>(), new ArrayList<>());
                    queued.add(request);
                }
                request.positions.add(chunk.getValue());
                request.ids.add(chunk.getKey());
            }
        }
    }

    /** The source has not delivered. It is not asked again, and another source gets the request. */
    void undelivered(ChunkRequest request, Connection source) {
        outstanding--;
        failedSources.add(source);
        queued.add(request);
    }

    /** @param released runs when the chunks have left memory */
    void delivered(ChunkRequest request, List<Chunk> chunks, Runnable released) {
        outstanding--;
        unstored++;
        if (request.positions.isEmpty()) {
            awaitingIndex = false;
            fetchedChildren = chunks.get(0).children();
        }
        transfers.writer.write(
                transfers.cluster, chunks, ChunkStore.RESUME_MILLIS, released, () -> stored(request), error -> {
                    if (error.failure() == Failure.REFUSED) {
                        noRoom();
                    } else {
                        failed(error);
                    }
                    stored(request);
                });
        transfers.proceed();
    }

    private void stored(ChunkRequest request) {
        request.ids.stream().filter(reserved::remove).forEach(transfers.reserved::remove);
        if (--unstored == 0) {
            abandonIfDiscarded();
            transfers.proceed();
        }
    }

    private void commit() {
        working = true;
        List<String> clusters =
                transfers.context.spread(transfers.cluster, record.info().service());
        transfers.store.write(
                firstSource,
                transaction -> {
                    if (!transaction.wants(clusters, record)) {
                        return Verdict.SUPERSEDED;
                    }
                    return !transaction.hasValue(transfers.cluster, record)
                            ? Verdict.INCOMPLETE
                            : transaction.store(clusters, record) ? Verdict.STORED : Verdict.NO_ROOM;
                },
                verdict -> {
                    working = false;
                    conclude(verdict);
                    transfers.proceed();
                },
                this::failed);
    }

    private void conclude(Verdict verdict) {
        if (verdict == Verdict.INCOMPLETE) {
            nextIndex = 0;
            flushed = false;
            pausedUntilTick = true;
        } else if (verdict == Verdict.NO_ROOM) {
            noRoom();
        } else if (verdict == Verdict.STORED) {
            end();
        } else {
            discard();
        }
    }

    private void noRoom() {
        if (!ended) {
            transfers.owner.overQuota(item);
        }
        discard();
    }

    /** Ends the transfer, and leaves any of its chunks that no record uses to the garbage collector. */
    private void discard() {
        if (!ended) {
            discarded = true;
            end();
            transfers.writer.flush();
            abandonIfDiscarded();
        }
    }

    private void abandonIfDiscarded() {
        if (discarded && unstored == 0) {
            transfers.store.write(
                    transaction -> {
                        transaction.chunks().abandon(transfers.cluster, indexes, ChunkStore.GRACE_MILLIS);
                        return true;
                    },
                    done -> {},
                    transfers.owner::storeFailed);
        }
    }

    private void failed(AnetException error) {
        end();
        transfers.owner.storeFailed(error);
        transfers.proceed();
    }

    void tick() {
        pausedTicks += pausedUntilTick ? 1 : 0;
        pausedUntilTick = false;
    }

    void end() {
        if (!ended) {
            ended = true;
            pin.close();
            reserved.forEach(transfers.reserved::remove);
            reserved.clear();
            transfers.claims.release(item, this);
            transfers.remove(this);
        }
    }

    boolean isEnded() {
        return ended;
    }
}
