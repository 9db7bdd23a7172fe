package anet.core.staticdata;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.MalformedException;
import anet.packet.Services;
import anet.record.StaticRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;

/** Fetches from one neighbour the offered items that this node lacks and is not getting from another. */
final class Puller {
    /** Offers beyond this are dropped, and found again by reconciliation. */
    private static final int MAX_CANDIDATES = 65_536;

    private static final int ROOM_CANDIDATES = 8192;
    /** Seconds without a record, after which other neighbours may be asked for the same items. */
    private static final int PATIENCE_TICKS = 30;
    /** A writer's clock may be wrong, but a version must leave room for later ones. */
    private static final long MAX_VERSION_LEAD_MILLIS = Duration.ofDays(365_000).toMillis();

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

    final Explorer explorer;
    private final Replica replica;
    private final Connection connection;
    private final Deque<Item> candidates = new ArrayDeque<>();
    private final Queue<Fetch> fetches = new ArrayDeque<>();
    /** Batches that are being looked up, fetched or stored. */
    private int batches;

    private int idleTicks;
    private boolean closed;

    Puller(Replica replica, Connection connection) {
        this.replica = replica;
        this.connection = connection;
        this.explorer = new Explorer(replica, connection, this);
    }

    boolean hasRoom() {
        return candidates.size() < ROOM_CANDIDATES;
    }

    boolean busy() {
        return batches > 0 || !candidates.isEmpty() || explorer.busy();
    }

    void offered(List<Item> items) {
        if (candidates.size() + items.size() > MAX_CANDIDATES) {
            explorer.reconcile();
            return;
        }
        candidates.addAll(items);
        proceed();
    }

    private void proceed() {
        while (!closed && batches < SyncMessage.MAX_FETCHES && !candidates.isEmpty()) {
            List<Item> batch = new ArrayList<>();
            while (!candidates.isEmpty() && batch.size() < SyncMessage.MAX_ITEMS) {
                Item item = candidates.remove();
                if (!replica.isClaimed(item)) {
                    batch.add(item);
                }
            }
            if (!batch.isEmpty()) {
                batches++;
                replica.store.read(
                        ledger -> missing(ledger.items(replica.cluster), batch),
                        this::fetch,
                        error -> failed(List.of(), error));
            }
        }
        explorer.proceed();
    }

    private static List<Item> missing(ItemSet set, List<Item> items) throws IOException {
        List<Item> missing = new ArrayList<>();
        for (Item item : items) {
            if (!set.contains(item)) {
                missing.add(item);
            }
        }
        return missing;
    }

    private void fetch(List<Item> missing) {
        List<Item> claimed = closed
                ? List.of()
                : missing.stream().filter(item -> replica.claim(item, this)).toList();
        if (claimed.isEmpty()) {
            done(claimed);
            return;
        }
        fetches.add(new Fetch(claimed));
        new SyncMessage.Fetch(claimed).sendTo(connection);
    }

    void record(Aep packet) {
        StaticRecord record = StaticRecord.parse(packet.data().rest());
        Fetch fetch = fetches.peek();
        if (fetch == null
                || fetch.bytes >= Server.ANSWER_BYTES
                || !fetch.awaited.remove(Item.of(record))
                || record.info().service() != packet.service()) {
            throw new MalformedException("it sent a record that was not asked for");
        }
        idleTicks = 0;
        fetch.bytes += record.bytes().length;
        fetch.records.add(record);
    }

    void fetched(int handled) {
        Fetch fetch = fetches.poll();
        if (fetch == null || handled == 0 || handled > fetch.items.size()) {
            throw new MalformedException("it answers a fetch that was not made");
        }
        idleTicks = 0;
        if (fetch.records.size() < handled) {
            replica.lookElsewhere(this);
        }
        Map<Integer, List<String>> spread = new HashMap<>();
        fetch.records.forEach(record -> spread.computeIfAbsent(
                record.info().service(), service -> replica.context.spread(replica.cluster, service)));
        long latestVersion = replica.context.wallMillis() + MAX_VERSION_LEAD_MILLIS;
        replica.store.writeFrom(
                connection,
                ledger -> store(ledger, fetch.records, spread, latestVersion),
                refusals -> {
                    refusals.forEach(refusal -> replica.refused(this, connection, refusal));
                    for (int index = fetch.items.size() - 1; index >= handled; index--) {
                        candidates.push(fetch.items.get(index));
                    }
                    done(fetch.items);
                },
                error -> failed(fetch.items, error));
    }

    /** Returns why each bad record was left out. */
    private static List<String> store(
            Ledger ledger, List<StaticRecord> records, Map<Integer, List<String>> spread, long latestVersion)
            throws IOException {
        List<String> refusals = new ArrayList<>();
        for (StaticRecord record : records) {
            try {
                record.check();
                if (record.info().version() > latestVersion || record.info().service() == Services.CONTROL) {
                    throw Failure.REFUSED.because(
                            "record " + record.info().name() + " has an impossible version or service");
                }
            } catch (AnetException bad) {
                refusals.add(bad.getMessage());
                continue;
            }
            ledger.store(requireNonNull(spread.get(record.info().service())), record);
        }
        return refusals;
    }

    private void failed(List<Item> claimed, AnetException error) {
        candidates.clear();
        replica.storeFailed(error);
        done(claimed);
    }

    private void done(List<Item> claimed) {
        batches--;
        claimed.forEach(item -> replica.release(item, this));
        proceed();
    }

    void tick() {
        if (!fetches.isEmpty() && ++idleTicks % PATIENCE_TICKS == 0) {
            giveUpClaims();
        }
    }

    void close() {
        closed = true;
        explorer.close();
        if (batches > 0) {
            giveUpClaims();
        }
    }

    private void giveUpClaims() {
        fetches.forEach(fetch -> fetch.items.forEach(item -> replica.release(item, this)));
        replica.lookElsewhere(this);
    }
}
