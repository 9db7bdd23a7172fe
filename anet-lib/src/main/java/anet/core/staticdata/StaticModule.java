package anet.core.staticdata;

import anet.base.AnetException;
import anet.base.Initializer;
import anet.base.Json;
import anet.command.StaticCommand;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.PacketType;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code static} core module. */
public final class StaticModule implements CoreModule {
    private final Map<String, Replica> replicas = new LinkedHashMap<>();
    private List<Crossing> crossings = List.of();
    private Context context;
    private Store store;
    private Commands commands;
    private long stored;

    @Override
    public String name() {
        return "static";
    }

    @Override
    public String summary() {
        return "Keeps keyed records on disk, the same on every node.";
    }

    @Initializer
    @Override
    public void start(Context given) throws IOException {
        context = given;
        store = new Store(given, this::stored);
        commands = new Commands(given, store);
        given.repeat(Replica.TICK, () -> replicas.values().forEach(Replica::tick));
    }

    @Override
    public void reconfigured() {
        List<String> clusters = context.clusters();
        replicas.keySet().retainAll(clusters);
        crossings.forEach(Crossing::cancel);
        crossings = clusters.size() == 1
                ? List.of()
                : clusters.stream()
                        .map(cluster -> new Crossing(context, store, cluster))
                        .toList();
    }

    private void stored(Ledger.Change change, @Nullable Connection source) {
        stored++;
        replica(change.cluster()).stored(change.record(), source);
    }

    private Replica replica(String cluster) {
        return replicas.computeIfAbsent(cluster, name -> new Replica(context, store, name));
    }

    @Override
    public boolean command(Request request) throws AnetException {
        if (!(request.command() instanceof StaticCommand command)) {
            return false;
        }
        commands.run(request, command);
        return true;
    }

    @Override
    public boolean packet(Connection from, Aep packet) {
        if (packet.type() != PacketType.RECORD && packet.type() != PacketType.SYNC) {
            return false;
        }
        replica(from.cluster()).packet(from, packet);
        return true;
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
    public Json status() {
        return new Json()
                .put("stored", stored)
                .put(
                        "syncing",
                        replicas.values().stream().mapToLong(Replica::syncing).sum());
    }
}
