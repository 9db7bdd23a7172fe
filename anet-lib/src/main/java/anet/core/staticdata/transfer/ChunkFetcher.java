package anet.core.staticdata.transfer;

import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.ChunkStore;
import anet.core.staticdata.store.Item;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.MalformedException;
import anet.record.ChunkId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * Requests chunks from one neighbour, checks their hashes and stores them. A request counts against a limited window
 * until its chunks are on disk, so the disk sets the pace.
 */
public final class ChunkFetcher {
    private static final long WINDOW_BYTES = 6 << 20;

    private static final class Sent {
        final ValueTransfer.ChunkRequest request;
        final List<byte[]> chunks = new ArrayList<>();
        /** Whether the request's transfer has been told to ask another neighbour. */
        boolean givenUp;

        Sent(ValueTransfer.ChunkRequest request) {
            this.request = request;
        }
    }

    private final TransferScheduler transfers;
    private final Connection connection;
    private final Queue<Sent> unanswered = new ArrayDeque<>();
    private int requests;
    private long bytes;
    private int idleTicks;

    public ChunkFetcher(TransferScheduler transfers, Connection connection) {
        this.transfers = transfers;
        this.connection = connection;
    }

    boolean hasRoom() {
        return requests < SyncMessage.MAX_CHUNK_FETCHES && bytes < WINDOW_BYTES;
    }

    void request(ValueTransfer.ChunkRequest request) {
        requests++;
        bytes += request.bytes();
        unanswered.add(new Sent(request));
        new SyncMessage.FetchChunks(request.transfer().item, request.index(), request.positions()).sendTo(connection);
    }

    public void chunk(Aep packet) {
        Sent sent = unanswered.peek();
        if (sent == null
                || sent.chunks.size() == sent.request.ids().size()
                || packet.data().remaining() > ChunkId.MAX_DATA_BYTES) {
            throw new MalformedException("it sent a chunk that was not asked for");
        }
        idleTicks = 0;
        ChunkId id = sent.request.ids().get(sent.chunks.size());
        // A data chunk of the wrong size is not kept: an empty array takes its place and fails the hash check.
        sent.chunks.add(
                id.index() || packet.data().remaining() == id.size()
                        ? packet.data().rest()
                        : new byte[0]);
    }

    public void fetched() {
        Sent sent = unanswered.poll();
        if (sent == null) {
            throw new MalformedException("it answers a chunk fetch that was not made");
        }
        idleTicks = 0;
        List<ChunkId> ids = sent.request.ids();
        if (sent.givenUp || sent.chunks.size() < ids.size()) {
            finish(sent, false);
            return;
        }
        transfers.context.offload(
                () -> IntStream.range(0, ids.size())
                        .filter(index -> !ids.get(index).names(sent.chunks.get(index)))
                        .count(),
                bad -> {
                    for (long count = 0; count < bad; count++) {
                        transfers.owner.refused(
                                "badChunk",
                                connection,
                                "a chunk of record "
                                        + sent.request.transfer().record.info().name() + " does not match its hash");
                    }
                    if (bad > 0 || sent.request.transfer().isEnded()) {
                        finish(sent, false);
                    } else {
                        store(sent);
                    }
                },
                error -> finish(sent, false));
    }

    private void store(Sent sent) {
        ValueTransfer transfer = sent.request.transfer();
        transfers.store.writeAlone(
                null,
                transaction -> {
                    boolean fits = true;
                    for (int index = 0; fits && index < sent.chunks.size(); index++) {
                        fits = transaction
                                .chunks()
                                .put(sent.request.ids().get(index), sent.chunks.get(index), ChunkStore.RESUME_MILLIS);
                    }
                    return fits;
                },
                fitted -> {
                    if (!fitted) {
                        transfer.noRoom();
                    }
                    finish(sent, true);
                },
                error -> {
                    transfer.failed(error);
                    finish(sent, true);
                });
    }

    private void finish(Sent sent, boolean delivered) {
        requests--;
        bytes -= sent.request.bytes();
        if (!sent.givenUp) {
            sent.request.transfer().answered(sent.request, delivered ? null : connection);
        }
        transfers.proceed();
    }

    public void tick() {
        if (!unanswered.isEmpty() && ++idleTicks == FetchClaims.TIMEOUT_TICKS) {
            giveUp();
        }
    }

    /** Whether the neighbour has let requests time out. It is not used as a source until it answers again. */
    public boolean isSilent() {
        return idleTicks >= FetchClaims.TIMEOUT_TICKS;
    }

    /** Hands all unanswered requests back to their transfers, which then ask other neighbours. */
    public void giveUp() {
        for (Sent sent : unanswered) {
            if (!sent.givenUp) {
                sent.givenUp = true;
                sent.request.transfer().answered(sent.request, connection);
            }
        }
        transfers.proceed();
    }

    /** The item whose chunks are arriving. */
    public Optional<Item> arriving() {
        return Optional.ofNullable(unanswered.peek()).map(sent -> sent.request.transfer().item);
    }
}
