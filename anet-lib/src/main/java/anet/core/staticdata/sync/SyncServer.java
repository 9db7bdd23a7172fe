package anet.core.staticdata.sync;

import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.ItemSet;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;

/**
 * Serves one neighbour that pulls records from this node. It offers new records, and answers the neighbour's requests
 * for ranges, records and chunks, one request at a time.
 */
final class SyncServer {
    /** More new records than this are left for the neighbour to find by reconciliation. */
    private static final int MAX_PENDING_OFFERS = 65_536;

    /** Room for all the fetches that may be unanswered, one question about ranges and one about held items. */
    private static final int MAX_REQUESTS = SyncMessage.MAX_FETCHES + SyncMessage.MAX_CHUNK_FETCHES + 2;

    final RefusedItems withheld;
    private final Replica replica;
    private final Connection connection;
    private final Queue<SyncMessage> requests = new ArrayDeque<>();
    private final Queue<Item> offers = new ArrayDeque<>();
    private boolean overflowed;
    private boolean offerScheduled;
    private boolean serving;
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
        if (closed || serving || requests.isEmpty() || !connection.writable(Connection.Lane.BULK)) {
            return;
        }
        serving = true;
        SyncMessage request = requests.remove();
        if (request instanceof SyncMessage.Ask ask) {
            serve(
                    request,
                    transaction -> List.of(packet(Reconciliation.answer(transaction.items(replica.cluster), ask))),
                    new SyncMessage.Answer(List.of(), List.of()));
        } else if (request instanceof SyncMessage.Fetch fetch) {
            serveRecords(fetch);
        } else if (request instanceof SyncMessage.FetchChunks fetch) {
            serve(request, transaction -> chunks(transaction, fetch), new SyncMessage.ChunksFetched());
        } else if (request instanceof SyncMessage.WhichHeld question) {
            serve(
                    request,
                    transaction -> List.of(packet(new SyncMessage.Held(
                            transaction.items(replica.cluster).select(question.items(), true)))),
                    new SyncMessage.Held(List.of()));
        }
    }

    private void serveRecords(SyncMessage.Fetch fetch) {
        List<Aep> packets = replica.recent.first(fetch.items());
        if (packets.size() == fetch.items().size()) {
            packets.add(packet(new SyncMessage.Fetched(packets.size())));
            replica.context.afterBatch(() -> answered(fetch, packets));
        } else {
            serve(
                    fetch,
                    transaction -> records(transaction.items(replica.cluster), fetch.items()),
                    new SyncMessage.Fetched(fetch.items().size()));
        }
    }

    private List<Aep> chunks(StoreTransaction transaction, SyncMessage.FetchChunks fetch) throws IOException {
        StaticRecord record = transaction.items(replica.cluster).get(fetch.item());
        List<Aep> packets = new ArrayList<>();
        List<ChunkId> indexes = record == null ? List.of() : record.indexes();
        if (record != null && fetch.index() < indexes.size()) {
            ChunkId index = indexes.get(fetch.index());
            List<ChunkId> children = transaction.chunks().children(index);
            List<ChunkId> wanted = fetch.positions().isEmpty()
                    ? List.of(index)
                    : fetch.positions().stream()
                            .filter(position -> position < children.size())
                            .map(children::get)
                            .toList();
            for (int next = 0, bytes = 0; next < wanted.size() && bytes < SyncMessage.ANSWER_BYTES; next++) {
                packets.add(Aep.of(
                        Aip.of(
                                PacketType.CHUNK,
                                record.info().service(),
                                transaction.chunks().read(wanted.get(next))),
                        0));
                bytes += wanted.get(next).size();
            }
        }
        packets.add(packet(new SyncMessage.ChunksFetched()));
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
    private void serve(SyncMessage request, Store.Work<List<Aep>> work, SyncMessage nothing) {
        replica.store.read(work, packets -> answered(request, packets), error -> {
            replica.storeFailed(error);
            answered(request, List.of(packet(nothing)));
        });
    }

    private void answered(SyncMessage request, List<Aep> packets) {
        serving = false;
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
