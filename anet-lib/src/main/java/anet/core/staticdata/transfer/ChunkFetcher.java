package anet.core.staticdata.transfer;

import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.protocol.ChunkPackets;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.MalformedException;
import anet.record.ChunkId;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * Requests chunks from one neighbour, checks their hashes and stores them. A request counts against a limited window
 * until its chunks have been written, so the disk sets the pace.
 */
public final class ChunkFetcher {
    private static final long WINDOW_BYTES = 8 << 20;

    private static final int HEADER_ALLOWANCE_BYTES = 256;

    private static final class Sent {
        final ValueTransfer.ChunkRequest request;
        final List<Aep> packets = new ArrayList<>();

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
        return requests < SyncMessage.MAX_CHUNK_FETCHES
                && bytes < WINDOW_BYTES
                && (connection.protocolVersion() >= 3 || unanswered.size() < SyncMessage.MAX_CHUNK_FETCHES_BEFORE_3);
    }

    void request(ValueTransfer.ChunkRequest request) {
        requests++;
        bytes += request.bytes();
        unanswered.add(new Sent(request));
        // A filter is shown each chunk as it is stored.
        boolean takesCompressed =
                connection.protocolVersion() >= 3 && !transfers.context.hasFilter() && ChunkPackets.canCompress();
        new SyncMessage.FetchChunks(request.transfer().item, request.index(), request.positions(), takesCompressed)
                .sendTo(connection);
    }

    public void chunk(Aep packet) {
        Sent sent = unanswered.peek();
        if (sent == null
                || sent.packets.size() == sent.request.ids().size()
                || packet.data().remaining() > ChunkId.MAX_DATA_BYTES) {
            throw new MalformedException("it sent a chunk that was not asked for");
        }
        idleTicks = 0;
        ChunkId id = sent.request.ids().get(sent.packets.size());
        // A packet that is too large for its chunk is not kept: an empty one takes its place and fails the hash check.
        int maxBytes = HEADER_ALLOWANCE_BYTES + (id.index() ? ChunkId.MAX_INDEX_BYTES : id.size());
        sent.packets.add(
                packet.size() <= maxBytes ? packet : ChunkPackets.of(packet.service(), ByteBuffer.allocate(0)));
    }

    public void fetched() {
        Sent sent = unanswered.poll();
        if (sent == null) {
            throw new MalformedException("it answers a chunk fetch that was not made");
        }
        idleTicks = 0;

        List<ChunkId> ids = sent.request.ids();
        if (sent.givenUp || sent.packets.size() < ids.size()) {
            fail(sent);
            return;
        }
        transfers.context.offload(
                () -> IntStream.range(0, ids.size())
                        .mapToObj(index -> ChunkPackets.unwrap(sent.packets.get(index), ids.get(index)))
                        .filter(Objects::nonNull)
                        .toList(),
                good -> checked(sent, good),
                error -> fail(sent));
        transfers.proceed();
    }

    private void checked(Sent sent, List<Chunk> good) {
        ValueTransfer.ChunkRequest request = sent.request;
        ValueTransfer transfer = request.transfer();
        for (int count = good.size(); count < request.ids().size(); count++) {
            transfers.owner.refused(
                    "badChunk",
                    connection,
                    "a chunk of record " + transfer.record.info().name() + " does not match its hash");
        }
        if (good.size() < request.ids().size() || transfer.isEnded()) {
            fail(sent);
        } else {
            transfer.delivered(request, good, () -> finish(request));
        }
    }

    private void fail(Sent sent) {
        if (!sent.givenUp) {
            sent.request.transfer().undelivered(sent.request, connection);
        }
        finish(sent.request);
    }

    private void finish(ValueTransfer.ChunkRequest request) {
        requests--;
        bytes -= request.bytes();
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
                sent.request.transfer().undelivered(sent.request, connection);
            }
        }
        transfers.proceed();
    }

    /** The item whose chunks are arriving. */
    public Optional<Item> arriving() {
        return Optional.ofNullable(unanswered.peek()).map(sent -> sent.request.transfer().item);
    }
}
