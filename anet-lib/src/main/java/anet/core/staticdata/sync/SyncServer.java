package anet.core.staticdata.sync;

import anet.base.AnetException;
import anet.core.staticdata.pack.ChunkReader;
import anet.core.staticdata.pack.LocatedChunks;
import anet.core.staticdata.pack.ReorderBuffer;
import anet.core.staticdata.protocol.ChunkPackets;
import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.ItemSet;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Serves one neighbour that pulls records from this node. It offers new records, and answers the neighbour's requests
 * for ranges, records and chunks. It works on several requests at a time, and answers them in order.
 */
final class SyncServer {
    /** More new records than this are left for the neighbour to find by reconciliation. */
    private static final int MAX_PENDING_OFFERS = 65_536;

    /** Room for all the fetches that may be unanswered, one question about ranges and one about held items. */
    private static final int MAX_REQUESTS = SyncMessage.MAX_FETCHES + SyncMessage.MAX_CHUNK_FETCHES + 2;

    /** No further request is begun while the answers in preparation may take about this much. */
    private static final int MAX_SERVING_BYTES = 3 << 20;

    /** What a chunk of unknown size is counted as: half of the largest, which is more than most have. */
    private static final int CHUNK_ESTIMATE_BYTES = ChunkId.MAX_DATA_BYTES / 2;

    private static final SyncMessage CHUNKS_FETCHED = new SyncMessage.ChunksFetched();

    final RefusedItems withheld;
    private final Replica replica;
    private final Connection connection;
    private final Queue<SyncMessage> requests = new ArrayDeque<>();
    private final Queue<Item> offers = new ArrayDeque<>();
    private final ReorderBuffer answers = new ReorderBuffer();
    private boolean overflowed;
    private boolean offerScheduled;
    private int servingBytes;
    private boolean closed;

    SyncServer(Replica replica, Connection connection) {
        this.replica = replica;
        this.connection = connection;
        this.withheld = new RefusedItems(replica.context.random().nextLong());
    }

    void offer(Item item) {
        if (offers.size() == MAX_PENDING_OFFERS) {
            offers.clear();
            overflowed = true;
        }
        offers.add(item);
        if (!offerScheduled) {
            offerScheduled = true;
            replica.context.afterBatch(() -> {
                offerScheduled = false;
                proceed();
            });
        }
    }

    void request(SyncMessage request) {
        if (requests.size() >= MAX_REQUESTS) {
            throw new MalformedException("it has too many sync requests unanswered");
        }
        requests.add(request);
        proceed();
    }

    void close() {
        closed = true;
    }

    /** Sends what the link has room for. */
    void proceed() {
        while (!closed && !offers.isEmpty() && connection.writable(Connection.Lane.BULK)) {
            List<Item> items = new ArrayList<>();
            while (!offers.isEmpty() && items.size() < SyncMessage.MAX_ITEMS) {
                items.add(offers.remove());
            }
            new SyncMessage.Offer(items).sendTo(connection);
            if (overflowed) {
                overflowed = false;
                new SyncMessage.LookAgain().sendTo(connection);
            }
        }
        while (!closed
                && servingBytes < MAX_SERVING_BYTES
                && !requests.isEmpty()
                && connection.writable(Connection.Lane.BULK)) {
            SyncMessage request = requests.remove();
            int bytes = estimateAnswer(request);
            servingBytes += bytes;
            Consumer<Runnable> place = answers.reserve();
            serve(
                    request,
                    packets -> place.accept(() -> {
                        servingBytes -= bytes;
                        answered(request, packets);
                    }));
        }
    }

    private static int estimateAnswer(SyncMessage request) {
        return request instanceof SyncMessage.FetchChunks fetch
                ? Math.min(
                        SyncMessage.ANSWER_BYTES,
                        Math.max(CHUNK_ESTIMATE_BYTES / 4, fetch.positions().size() * CHUNK_ESTIMATE_BYTES))
                : SyncMessage.ANSWER_BYTES;
    }

    private void serve(SyncMessage request, Consumer<List<Aep>> answer) {
        if (request instanceof SyncMessage.Ask ask) {
            replica.store.read(
                    transaction -> List.of(packet(Reconciliation.answer(transaction.items(replica.cluster), ask))),
                    answer,
                    orElse(new SyncMessage.Answer(List.of(), List.of()), answer));
        } else if (request instanceof SyncMessage.Fetch fetch) {
            serveRecords(fetch, answer);
        } else if (request instanceof SyncMessage.FetchChunks fetch) {
            serveChunks(fetch, answer);
        } else if (request instanceof SyncMessage.WhichHeld question) {
            replica.store.read(
                    transaction -> List.of(packet(new SyncMessage.Held(
                            transaction.items(replica.cluster).select(question.items(), true)))),
                    answer,
                    orElse(new SyncMessage.Held(List.of()), answer));
        }
    }

    private void serveRecords(SyncMessage.Fetch fetch, Consumer<List<Aep>> answer) {
        List<Aep> packets = replica.recent.first(fetch.items());
        if (packets.size() == fetch.items().size()) {
            packets.add(packet(new SyncMessage.Fetched(packets.size())));
            replica.context.afterBatch(() -> answer.accept(packets));
        } else {
            replica.store.read(
                    transaction -> records(transaction.items(replica.cluster), fetch.items()),
                    answer,
                    orElse(new SyncMessage.Fetched(fetch.items().size()), answer));
        }
    }

    private void serveChunks(SyncMessage.FetchChunks fetch, Consumer<List<Aep>> answer) {
        // A filter is shown each chunk as it is stored.
        boolean compress = fetch.takesCompressed() && !fetch.positions().isEmpty() && !replica.context.hasFilter();
        Runnable nothing = () -> answer.accept(List.of(packet(CHUNKS_FETCHED)));
        replica.store.read(
                transaction -> locate(transaction, fetch),
                found -> found.ifPresentOrElse(
                        chunks -> replica.reader.read(
                                chunks,
                                reader -> packets(reader, chunks.record.info().service(), compress),
                                answer,
                                error -> {
                                    // The reader reports damage by itself, and an error without a cause means that the
                                    // record has gone.
                                    if (error.getCause() != null && !ChunkReader.isDamage(error)) {
                                        replica.storeFailed(error);
                                    }
                                    nothing.run();
                                }),
                        nothing),
                orElse(CHUNKS_FETCHED, answer));
    }

    private Optional<LocatedChunks> locate(StoreTransaction transaction, SyncMessage.FetchChunks fetch)
            throws IOException {
        StaticRecord record = transaction.items(replica.cluster).get(fetch.item());
        List<ChunkId> indexes = record == null ? List.of() : record.indexes();
        if (record == null || fetch.index() >= indexes.size()) {
            return Optional.empty();
        }
        ChunkId index = indexes.get(fetch.index());
        if (fetch.positions().isEmpty()) {
            return Optional.of(new LocatedChunks(transaction, record, List.of(index)));
        }
        List<ChunkId> children = transaction.chunks().children(index);
        List<ChunkId> wanted = new ArrayList<>();
        int bytes = 0;
        for (int position : fetch.positions()) {
            if (position < children.size() && bytes < SyncMessage.ANSWER_BYTES) {
                wanted.add(children.get(position));
                bytes += children.get(position).size();
            }
        }
        return Optional.of(new LocatedChunks(transaction, record, wanted));
    }

    /** Once a chunk has not shrunk, the rest of the answer is not tried, so data that cannot be compressed costs little. */
    private static List<Aep> packets(LocatedChunks.Reader chunks, int service, boolean compress) throws IOException {
        List<Aep> packets = new ArrayList<>();
        boolean pays = compress && ChunkPackets.canCompress();
        for (ChunkId id : chunks.ids()) {
            ByteBuffer content = chunks.read(id);
            Aep packet = pays ? ChunkPackets.compressed(service, content) : ChunkPackets.of(service, content);
            pays = packet.data().remaining() < content.remaining();
            packets.add(packet);
        }
        packets.add(packet(CHUNKS_FETCHED));
        return packets;
    }

    private static List<Aep> records(ItemSet set, List<Item> items) throws IOException {
        List<Aep> packets = new ArrayList<>();
        ItemSet.Prefetch prefetch = set.new Prefetch(items, true);
        int handled = 0;
        for (int bytes = 0; handled < items.size() && bytes < SyncMessage.ANSWER_BYTES; handled++) {
            StaticRecord record = prefetch.get(items.get(handled));
            if (record != null) {
                packets.add(RecordPackets.of(record));
                bytes += record.bytes().length;
            }
        }
        packets.add(packet(new SyncMessage.Fetched(handled)));
        return packets;
    }

    private static Aep packet(SyncMessage message) {
        return Aep.control(PacketType.SYNC, message.write(new ByteWriter()));
    }

    /** @param nothing the answer if the store cannot be read: every request must be answered */
    private Consumer<AnetException> orElse(SyncMessage nothing, Consumer<List<Aep>> answer) {
        return error -> {
            replica.storeFailed(error);
            answer.accept(List.of(packet(nothing)));
        };
    }

    private void answered(SyncMessage request, List<Aep> packets) {

        if (!closed && connection.state() == Connection.State.OPEN) {
            Set<Item> refused = new LinkedHashSet<>();
            for (Aep packet : packets) {
                if (packet.type() == PacketType.SYNC && !refused.isEmpty()) {
                    refused.forEach(withheld::add);
                    new SyncMessage.Withheld(List.copyOf(refused)).sendTo(connection);
                }
                // The receiver identifies chunks by their order, so none may follow a chunk that was refused.
                if ((packet.type() != PacketType.CHUNK || refused.isEmpty())
                        && !connection.send(Connection.Lane.BULK, packet)) {
                    refused.add(
                            request instanceof SyncMessage.FetchChunks fetch
                                    ? fetch.item()
                                    : Item.of(StaticRecord.parse(packet.data().rest())));
                }
            }
            proceed();
        }
    }
}
