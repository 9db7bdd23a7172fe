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

/** The chunk requests to one neighbour. A request takes room until its chunks are on disk, so the disk sets the pace. */
public final class ChunkFetcher {
    private static final long WINDOW_BYTES = 6 << 20;

    private static final class Sent {
        final ValueTransfer.Want want;
        final List<byte[]> chunks = new ArrayList<>();
        /** Whether its transfer has been told to ask somebody else. */
        boolean givenUp;

        Sent(ValueTransfer.Want want) {
            this.want = want;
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

    void request(ValueTransfer.Want want) {
        requests++;
        bytes += want.bytes();
        unanswered.add(new Sent(want));
        new SyncMessage.FetchChunks(want.transfer().item, want.index(), want.positions()).sendTo(connection);
    }

    public void chunk(Aep packet) {
        Sent sent = unanswered.peek();
        if (sent == null
                || sent.chunks.size() == sent.want.ids().size()
                || packet.data().remaining() > ChunkId.MAX_DATA_BYTES) {
            throw new MalformedException("it sent a chunk that was not asked for");
        }
        idleTicks = 0;
        ChunkId id = sent.want.ids().get(sent.chunks.size());
        // Nothing longer than what was asked for is kept; the empty chunk fails its check.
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
        List<ChunkId> ids = sent.want.ids();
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
                                        + sent.want.transfer().record.info().name() + " does not match its hash");
                    }
                    if (bad > 0 || sent.want.transfer().isEnded()) {
                        finish(sent, false);
                    } else {
                        store(sent);
                    }
                },
                error -> finish(sent, false));
    }

    private void store(Sent sent) {
        ValueTransfer transfer = sent.want.transfer();
        transfers.store.writeAlone(
                null,
                transaction -> {
                    boolean fits = true;
                    for (int index = 0; fits && index < sent.chunks.size(); index++) {
                        fits = transaction
                                .chunks()
                                .put(sent.want.ids().get(index), sent.chunks.get(index), ChunkStore.RESUME_MILLIS);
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
        bytes -= sent.want.bytes();
        if (!sent.givenUp) {
            sent.want.transfer().answered(sent.want, delivered ? null : connection);
        }
        transfers.proceed();
    }

    public void tick() {
        if (!unanswered.isEmpty() && ++idleTicks == FetchClaims.PATIENCE_TICKS) {
            giveUp();
        }
    }

    /** Whether it has left requests unanswered for so long that it is no source for now. */
    public boolean isSilent() {
        return idleTicks >= FetchClaims.PATIENCE_TICKS;
    }

    /** Has the transfers turn to others for all that is unanswered. */
    public void giveUp() {
        for (Sent sent : unanswered) {
            if (!sent.givenUp) {
                sent.givenUp = true;
                sent.want.transfer().answered(sent.want, connection);
            }
        }
        transfers.proceed();
    }

    /** The item whose chunks are arriving. */
    public Optional<Item> arriving() {
        return Optional.ofNullable(unanswered.peek()).map(sent -> sent.want.transfer().item);
    }
}
