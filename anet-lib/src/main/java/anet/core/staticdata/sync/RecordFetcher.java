package anet.core.staticdata.sync;

import anet.base.AnetException;
import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.crypto.NativeEd25519;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.MalformedException;
import anet.record.ReservedRecords;
import anet.record.StaticRecord;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Fetches, validates and stores the records that one neighbour offers, unless this node holds them already or is
 * fetching them from another neighbour.
 */
final class RecordFetcher {
    /** Offers beyond this are dropped, and found again by reconciliation. */
    private static final int MAX_CANDIDATES = 65_536;

    /** Reconciliation pauses while this many offered items are waiting. */
    private static final int PAUSE_CANDIDATES = 8192;

    private static final int MIN_BATCH_ITEMS = 64;

    private static final class Fetch {
        final List<Item> items;
        final Set<Item> awaited;
        final List<StaticRecord> records = new ArrayList<>();
        long bytes;

        Fetch(List<Item> items) {
            this.items = items;
            this.awaited = new HashSet<>(items);
        }
    }

    final RangeReconciler reconciler;
    final RefusedItems refused;
    private final Replica replica;
    private final Connection connection;
    private final Deque<Item> candidates = new ArrayDeque<>();

    /** Items whose claims have passed to this neighbour. They are known to be missing, so they need no lookup. */
    private final Set<Item> inherited = new LinkedHashSet<>();

    private final Queue<Fetch> fetches = new ArrayDeque<>();
    /** Batches that are being looked up, fetched or stored. */
    private int batches;

    /** Where the search for incomplete records goes on; null when none is under way, or while a page of it is being read. */
    private byte @Nullable [] restoreFrom;

    /** An answer is cut short at its size limit, so asking for many more items than the last one held is wasted. */
    private int batchItems = SyncMessage.MAX_ITEMS;

    private boolean closed;

    RecordFetcher(Replica replica, Connection connection) {
        this.replica = replica;
        this.connection = connection;
        this.refused = new RefusedItems(replica.context.random().nextLong());
        this.reconciler = new RangeReconciler(replica, connection, this);
    }

    boolean hasRoom() {
        return candidates.size() < PAUSE_CANDIDATES;
    }

    boolean busy() {
        return batches > 0 || !candidates.isEmpty() || !inherited.isEmpty() || reconciler.busy();
    }

    void offered(List<Item> items) {
        if (candidates.size() + items.size() > MAX_CANDIDATES) {
            reconciler.reconcile();
            return;
        }
        candidates.addAll(items);
        proceed();
    }

    /** Returns false if this neighbour cannot be asked for the item. */
    boolean inherit(Item item) {
        if (refused.contains(item) || inherited.size() == MAX_CANDIDATES) {
            return false;
        }
        if (inherited.isEmpty()) {
            replica.context.afterBatch(this::proceed);
        }
        inherited.add(item);
        return true;
    }

    private boolean mayStartBatch() {
        return !closed && batches < SyncMessage.MAX_FETCHES && replica.transfers.hasRoom();
    }

    void proceed() {
        while (mayStartBatch() && !inherited.isEmpty()) {
            List<Item> batch = inherited.stream().limit(batchItems).toList();
            batch.forEach(inherited::remove);
            fetch(batch);
        }
        if (mayStartBatch() && restoreFrom != null) {
            restorePage(restoreFrom);
        }
        while (mayStartBatch() && !candidates.isEmpty()) {
            List<Item> batch = new ArrayList<>();
            while (!candidates.isEmpty() && batch.size() < batchItems) {
                Item item = candidates.remove();
                if (!refused.contains(item) && !replica.claims.offeredAgain(item, connection)) {
                    batch.add(item);
                }
            }
            if (!batch.isEmpty()) {
                batches++;
                replica.store.read(
                        transaction -> transaction.items(replica.cluster).select(batch, false),
                        this::lookedUp,
                        error -> failed(List.of(), error));
            }
        }
        reconciler.proceed();
    }

    /** Fetches again the records that have a damaged value, or were emptied before their expiry. */
    void restoreIncomplete() {
        restoreFrom = new byte[0];
        proceed();
    }

    private void restorePage(byte[] from) {
        restoreFrom = null;
        batches++;
        replica.store.read(
                transaction -> transaction.incomplete.wanted(replica.cluster, from, SyncMessage.MAX_ITEMS),
                page -> {
                    restoreFrom = restoreFrom == null ? page.next() : restoreFrom;
                    lookedUp(page.items());
                },
                error -> failed(List.of(), error));
    }

    private void lookedUp(List<Item> missing) {
        fetch(missing);
        done();
    }

    private void fetch(List<Item> missing) {
        List<Item> claimed = closed
                ? List.of()
                : missing.stream()
                        .filter(item -> !refused.contains(item) && replica.claims.claim(item, this, connection))
                        .toList();
        if (!claimed.isEmpty()) {
            batches++;
            fetches.add(new Fetch(claimed));
            new SyncMessage.Fetch(claimed).sendTo(connection);
        }
    }

    void record(Aep packet) {
        StaticRecord record = StaticRecord.parse(packet.data().rest());
        Fetch fetch = fetches.peek();
        if (fetch == null
                || fetch.bytes >= SyncMessage.ANSWER_BYTES
                || !fetch.awaited.remove(Item.of(record))
                || record.info().service() != packet.service()) {
            throw new MalformedException("it sent a record that was not asked for");
        }

        fetch.bytes += record.bytes().length;
        fetch.records.add(record);
    }

    void fetched(int handled) {
        // The fetch stays queued until the answer has passed this check. A bad answer ends the link, which passes on
        // the claims of queued fetches only.
        Fetch fetch = fetches.peek();
        if (fetch == null || handled == 0 || handled > fetch.items.size()) {
            throw new MalformedException("it answers a fetch that was not made");
        }
        fetches.remove();
        batchItems = handled < fetch.items.size()
                ? Math.max(MIN_BATCH_ITEMS, handled)
                : Math.min(SyncMessage.MAX_ITEMS, batchItems * 3 / 2);
        NativeEd25519.expect(fetch.records.stream()
                .filter(record -> record.info().name().publisher() != null
                        && !record.release().isNone())
                .count());
        long now = replica.context.wallMillis();
        replica.context.offload(
                () -> fetch.records.stream()
                        .map(record -> RecordPackets.flaw(record, now))
                        .toList(),
                flaws -> store(fetch, handled, flaws, now),
                error -> failed(fetch.items, error));
    }

    private void store(Fetch fetch, int handled, List<Optional<AnetException>> flaws, long now) {
        Map<StaticRecord, List<String>> whole = new LinkedHashMap<>();
        Set<Item> taken = new HashSet<>();
        for (int index = 0; index < flaws.size(); index++) {
            StaticRecord record = fetch.records.get(index);
            if (flaws.get(index).isPresent()) {
                replica.refused("badRecord", connection, flaws.get(index).get().getMessage());
                if (ReservedRecords.isUndefined(record.info())) {
                    // A neighbour of an earlier version may hold it in good faith, and would offer it again.
                    refused.add(Item.of(record));
                }
            } else if (replica.store.declined.covers(
                    record.info().service(), record.info().name())) {
                refused.add(Item.of(record));
                taken.add(Item.of(record));
            } else if (record.info().expiredAt(now)
                    || (!record.isEmptied() && record.indexes().isEmpty())) {
                whole.put(
                        record,
                        replica.context.spread(replica.cluster, record.info().service()));
                taken.add(Item.of(record));
            } else if (!record.isEmptied()) {
                // A record that was emptied before its expiry is ignored: anybody could have emptied it.
                replica.transfers.add(record, connection);
                taken.add(Item.of(record));
            }
        }
        if (taken.size() < handled) {
            replica.lookElsewhere(connection);
        }
        replica.store.writeAlone(
                connection,
                transaction -> {
                    List<Item> withoutRoom = new ArrayList<>();
                    for (Map.Entry<StaticRecord, List<String>> record : whole.entrySet()) {
                        if (!transaction.store(
                                record.getValue(),
                                record.getKey().info().expiredAt(now)
                                        ? record.getKey().emptied()
                                        : record.getKey())) {
                            withoutRoom.add(Item.of(record.getKey()));
                        }
                    }
                    return withoutRoom;
                },
                withoutRoom -> {
                    withoutRoom.forEach(replica::overQuota);
                    for (int index = 0; index < fetch.items.size(); index++) {
                        if (taken.contains(fetch.items.get(index))) {
                            replica.claims.release(fetch.items.get(index), this);
                        } else {
                            // An answer that was cut short at its size limit is no failure of this neighbour.
                            replica.claims.passOn(fetch.items.get(index), this, index >= handled);
                        }
                    }
                    done();
                },
                error -> failed(fetch.items, error));
    }

    private void failed(List<Item> claimed, AnetException error) {
        candidates.clear();
        replica.storeFailed(error);
        claimed.forEach(item -> replica.claims.release(item, this));
        done();
    }

    private void done() {
        batches--;
        proceed();
    }

    void close() {
        closed = true;
        reconciler.close();
        fetches.forEach(fetch -> fetch.items.forEach(item -> replica.claims.passOn(item, this, false)));
        inherited.forEach(item -> replica.claims.passOn(item, connection, false));
        if (batches > 0) {
            replica.lookElsewhere(connection);
        }
    }
}
