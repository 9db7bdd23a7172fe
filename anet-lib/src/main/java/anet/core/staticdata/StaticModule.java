package anet.core.staticdata;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Json;
import anet.base.Parsers;
import anet.command.Anonymous;
import anet.command.Call;
import anet.command.Event;
import anet.command.StaticCommand;
import anet.core.staticdata.backup.Salvage;
import anet.core.staticdata.client.CommandDispatcher;
import anet.core.staticdata.client.Watchers;
import anet.core.staticdata.holding.Holdings;
import anet.core.staticdata.pack.MigratingStorage;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.release.FolderReads;
import anet.core.staticdata.release.Releases;
import anet.core.staticdata.store.DeclinedKeys;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreMaintenance;
import anet.core.staticdata.store.StoreTransaction;
import anet.core.staticdata.sync.Replica;
import anet.module.AnetModule;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.module.Request;
import anet.module.Storage;
import anet.packet.Aep;
import anet.packet.PacketType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code static} core module, which keeps keyed records on disk and replicates them to every node. It owns the
 * store and one {@link Replica} per cluster, and passes packets to the replicas and client commands to the
 * {@link CommandDispatcher}.
 */
public final class StaticModule implements CoreModule {
    @Option(
            names = "--quota",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description =
                    "The most that records and their chunks may take (no limit). At the quota, puts are refused and the node falls behind its peers; deletes still pass.")
    private long quotaBytes = Long.MAX_VALUE;

    @Option(
            names = "--decline",
            paramLabel = "PREFIX",
            description =
                    "Keep no record whose primary key starts with this, and drop those that are here; may be repeated. Such records are not passed on either.")
    private List<String> declined = new ArrayList<>();

    private final Map<String, Replica> replicas = new LinkedHashMap<>();
    private List<BridgeBackfill> backfills = List.of();
    private Context context;
    private Store store;
    private Packs packs;
    private Releases releases;
    private Watchers watchers;
    private Holdings holdings;
    private CommandDispatcher commands;

    @Override
    public String name() {
        return "static";
    }

    @Override
    public String summary() {
        return "Keeps keyed records on disk, the same on every node.";
    }

    @Override
    public void checkArgs() throws AnetException {
        if (declined.contains("")) {
            throw Failure.INVALID.because("--decline needs a prefix that is not empty");
        }
    }

    @Initializer
    @Override
    public void start(Context given) throws IOException {
        context = given;
        Storage storage = new MigratingStorage(given, given.openStorage(StoreTransaction.LAYOUT));
        store = new Store(given, storage, quotaBytes, this::stored);
        packs = new Packs(given, store, cluster -> replica(cluster).reconcileSoon(1));
        watchers = new Watchers(given);
        store.declined = new DeclinedKeys(declined);
        releases = new Releases(given, packs, () -> replicas.values().forEach(Replica::shrank));
        FolderReads folders = new FolderReads(
                given, packs, (cluster, version) -> replica(cluster).obstacle(version));
        commands = new CommandDispatcher(given, packs, watchers, releases, folders, this::replica);
        holdings = new Holdings(given, store, folders, this::replica);
        storage.onDamage(this::damaged);
        StoreMaintenance maintenance = new StoreMaintenance(given, store);
        maintenance.run();
        given.repeat(Replica.TICK, () -> {
            maintenance.run();
            packs.tick();
            releases.tick();
            replicas.values().forEach(Replica::tick);
        });
    }

    @Override
    public boolean adopt(AnetModule changed) {
        quotaBytes = ((StaticModule) changed).quotaBytes;
        store.quotaBytes = quotaBytes;
        DeclinedKeys keys = new DeclinedKeys(((StaticModule) changed).declined);
        if (!keys.equals(store.declined)) {
            store.declined = keys;
            replicas.values().forEach(replica -> replica.reconcileSoon(1));
        }
        replicas.values().forEach(Replica::shrank);
        return true;
    }

    @Override
    public boolean needsFreshLinks() {
        return true;
    }

    @Override
    public void reconfigured() {
        List<String> clusters = context.clusters();
        replicas.values().stream()
                .filter(replica -> !clusters.contains(replica.cluster))
                .forEach(replica -> replica.transfers.close());
        replicas.keySet().retainAll(clusters);
        replicas.values().forEach(Replica::filterChanged);
        holdings.reconfigured();
        purgeDeclined();
        backfills.forEach(BridgeBackfill::cancel);
        backfills = clusters.size() == 1
                ? List.of()
                : clusters.stream()
                        .map(cluster -> new BridgeBackfill(context, store, cluster))
                        .toList();
    }

    private void purgeDeclined() {
        DeclinedKeys keys = store.declined;
        List<String> clusters = context.clusters();
        if (!keys.prefixes().isEmpty()) {
            store.writeAlone(
                    null,
                    transaction -> keys.purge(transaction, clusters),
                    any -> {
                        if (any) {
                            purgeDeclined();
                        }
                    },
                    error -> context.log().warn("cannot drop the declined records: {}", error.getMessage()));
        }
    }

    private void damaged(Storage.DamagedCopy copy) {
        context.dropped("damagedStore", 1);
        new Salvage(context, copy, packs).nextCluster();
        replicas.values().forEach(replica -> replica.reconcileSoon(1));
    }

    private void stored(List<StoreTransaction.Change> changes, @Nullable Connection source) {
        for (StoreTransaction.Change change : changes) {
            if (change.offered()) {
                replica(change.cluster()).offer(change.record(), source);
            }
            if (change.seen() != null && change.seen() != Event.Changed.Kind.PUT) {
                replicas.values().forEach(Replica::shrank);
            }
            releases.stored(change.record());
            watchers.changed(change);
        }
    }

    private Replica replica(String cluster) {
        return replicas.computeIfAbsent(cluster, name -> new Replica(context, packs, name));
    }

    @Override
    public boolean command(Request request) throws AnetException {
        if (request.command() instanceof Call call && call.name().equals("static.where")) {
            holdings.where(request, call);
            return true;
        }
        if (!((request.command() instanceof Anonymous anonymous ? anonymous.inner() : request.command())
                instanceof StaticCommand)) {
            return false;
        }
        commands.add(request);
        return true;
    }

    @Override
    public Object called(String caller, Object call) throws AnetException {
        if (call instanceof ModuleRequest.Gone gone) {
            gone(gone.client());
        } else if (!(call instanceof Request request && command(request))) {
            throw Failure.REFUSED.because("module 'static' takes no such call");
        }
        return true;
    }

    @Override
    public boolean packet(Connection from, Aep packet) {
        if (packet.type() != PacketType.RECORD
                && packet.type() != PacketType.SYNC
                && packet.type() != PacketType.CHUNK) {
            return false;
        }
        replica(from.cluster()).packet(from, packet);
        return true;
    }

    @Override
    public void filtered(Connection from, Aep packet) {
        replica(from.cluster()).filtered(from, packet);
    }

    @Override
    public void opened(Connection connection) {
        replica(connection.cluster()).opened(connection);
    }

    @Override
    public void lost(Connection connection) {
        replica(connection.cluster()).lost(connection);
    }

    @Override
    public void writable(Connection connection) {
        replica(connection.cluster()).writable(connection);
    }

    @Override
    public void writable(Client client) {
        watchers.writable(client);
    }

    @Override
    public void gone(Client client) {
        commands.gone(client);
        releases.gone(client);
        holdings.gone(client);
        watchers.gone(client);
    }

    @Override
    public Json status() {
        Json status = new Json().put("records", store.usage().records).put("storedBytes", store.usage().bytes);
        if (quotaBytes != Long.MAX_VALUE) {
            status.put("quotaBytes", quotaBytes);
        }
        return status.put(
                        "syncing",
                        replicas.values().stream().mapToLong(Replica::syncing).sum())
                .put(
                        "transfers",
                        replicas.values().stream()
                                .mapToLong(replica -> replica.transfers.count())
                                .sum());
    }

    @Override
    public void stop() {
        watchers.stop();
        holdings.stop();
    }
}
