package anet.core.twdt.rendezvous;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.Event;
import anet.command.SendQueries;
import anet.command.Target;
import anet.core.twdt.circuit.Circuit;
import anet.core.twdt.circuit.CircuitMux;
import anet.core.twdt.circuit.CircuitTable;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.crypto.Sha256;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.module.Request;
import anet.module.TaggedQueries;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Connects an opener's proxy to a listener's proxy across the mesh. A lookup is flooded as a query, and each node notes
 * which link it came from. A node that has registered the tag opens a circuit back along that reverse path, so neither
 * proxy names a node. Nodes on the way cache the route for the next lookup.
 */
public final class RendezvousRouter implements TaggedQueries.Receiver, Client {

    private static final int NONCE_BYTES = 16;
    private static final int MAX_REMEMBERED = 8192;
    private static final int MAX_UNSENT_LOOKUPS = 1024;
    /** Answers that one neighbour may bring to one lookup, so that false claims leave room for the true one. */
    private static final int MAX_ANSWERS = 4;

    private static final int MAX_SEEK_HOPS = 64;
    private static final Duration REVERSE_PATH_LIFETIME = Duration.ofSeconds(30);
    private static final Duration ROUTE_LIFETIME = Duration.ofMinutes(10);

    /** @param service {@link Target#ALL_SERVICES} for an exit, which no bridge of this node extends to other clusters */
    public record Registration(LookupTag tag, String cluster, int service, Consumer<MessagePipe> onPipe) {}

    /** Where a lookup came from: a link or, if {@code from} is null, a proxy on this node. */
    private record ReversePath(
            LookupTag tag,
            String cluster,
            int service,
            long nanos,
            @Nullable Connection from,
            Consumer<MessagePipe> onPipe,
            Map<Long, Integer> answers) {}

    private record RouteKey(LookupTag tag, int service) {}

    private record CachedRoute(Connection towards, long nanos) {}

    private final CoreModule.Context context;
    private final CircuitTable circuits;
    private final boolean relays;
    private final Map<LookupTag, List<Registration>> registrations = new HashMap<>();
    private final Map<String, ReversePath> reversePaths = new LinkedHashMap<>();
    private final Map<RouteKey, CachedRoute> routes = new LinkedHashMap<>();
    private int unsentLookups;
    public long floodedLookups;
    public long cachedLookups;

    public RendezvousRouter(CoreModule.Context context, CircuitTable circuits, boolean relays) {
        this.context = context;
        this.circuits = circuits;
        this.relays = relays;
    }

    public Registration register(LookupTag tag, String cluster, int service, Consumer<MessagePipe> onPipe) {
        Registration registration = new Registration(tag, cluster, service, onPipe);
        registrations.computeIfAbsent(tag, unused -> new ArrayList<>()).add(registration);
        return registration;
    }

    public void unregister(Registration registration) {
        List<Registration> all = registrations.get(registration.tag);
        if (all != null && all.remove(registration) && all.isEmpty()) {
            registrations.remove(registration.tag);
        }
    }

    private List<Registration> claimants(LookupTag tag, String cluster, int service) {
        return registrations.getOrDefault(tag, List.of()).stream()
                .filter(held -> held.service == Target.ALL_SERVICES
                        ? held.cluster.equals(cluster)
                        : held.service == service && passes(held.cluster, cluster, service))
                .limit(MAX_ANSWERS)
                .toList();
    }

    /** Whether a channel may cross between two clusters. It has two directions, so a bridge must allow both. */
    private boolean passes(String one, String other, int service) {
        return context.spread(one, service).contains(other)
                && context.spread(other, service).contains(one);
    }

    /** Gives {@code onPipe} a pipe to each node that claims the tag. A claim may be false. */
    public void lookUp(LookupTag tag, String cluster, int service, boolean mayUseCache, Consumer<MessagePipe> onPipe) {
        List<Registration> here = claimants(tag, cluster, service);
        for (Registration claimant : here) {
            List<MessagePipe> ends = MessagePipe.pair(context);
            onPipe.accept(ends.get(0));
            claimant.onPipe.accept(ends.get(1));
        }
        MessagePipe known = mayUseCache && here.isEmpty() ? seek(tag, cluster, service, MAX_SEEK_HOPS) : null;
        if (known != null) {
            cachedLookups++;
            onPipe.accept(known);
        } else if ((!mayUseCache || here.isEmpty()) && unsentLookups < MAX_UNSENT_LOOKUPS) {
            flood(tag, cluster, service, onPipe);
        }
    }

    private void flood(LookupTag tag, String cluster, int service, Consumer<MessagePipe> onPipe) {
        byte[] nonce = OnionLayer.random(context, NONCE_BYTES);
        remember(
                reversePaths,
                HexFormat.of().formatHex(nonce),
                new ReversePath(tag, cluster, service, context.steadyNanos(), null, onPipe, new HashMap<>()));
        Command query = new SendQueries(
                new Target("", service),
                SendQueries.EVERYWHERE,
                List.of(tag.write(new ByteWriter().raw(nonce)).toBytes()));
        Request request = new ModuleRequest(
                this, query, ModuleRequest.groupOf(cluster), reply -> unsentLookups = Math.max(0, unsentLookups - 1));
        unsentLookups++;
        floodedLookups++;
        try {
            context.call("query", new TaggedQueries.Send(PacketType.LOOKUP, request));
        } catch (AnetException e) {
            request.fail(e);
        }
    }

    @Override
    public boolean received(@Nullable Connection from, int service, byte[] data) {
        CircuitMux mux = from == null ? null : circuits.muxOf(from);
        if (from == null || mux == null || data.length < NONCE_BYTES + Sha256.BYTES) {
            return from == null;
        }
        String nonce = HexFormat.of().formatHex(data, 0, NONCE_BYTES);
        LookupTag tag = LookupTag.read(new ByteReader(data, NONCE_BYTES));
        if (!reversePaths.containsKey(nonce)) {
            remember(
                    reversePaths,
                    nonce,
                    new ReversePath(
                            tag,
                            from.cluster(),
                            service,
                            context.steadyNanos(),
                            from,
                            MessagePipe::close,
                            new HashMap<>()));
            claimants(tag, from.cluster(), service)
                    .forEach(claimant ->
                            claimant.onPipe.accept(mux.open(service, Circuit.JOIN, Arrays.copyOf(data, NONCE_BYTES))));
        }
        return relays;
    }

    public void onJoin(Circuit circuit, ByteReader body) {
        byte[] nonce = body.raw(NONCE_BYTES);
        ReversePath path = reversePaths.get(HexFormat.of().formatHex(nonce));
        Connection source = circuit.mux.connection;
        if (path == null
                || path.service != circuit.service
                || !passes(path.cluster, source.cluster(), path.service)
                || path.answers.merge(source.id(), 1, Integer::sum) > MAX_ANSWERS) {
            circuit.close();
            return;
        }
        if (path.answers.size() == 1) {
            remember(routes, new RouteKey(path.tag, path.service), new CachedRoute(source, context.steadyNanos()));
        }
        CircuitMux back = path.from == null || !relays ? null : circuits.muxOf(path.from);
        if (back == null) {
            path.onPipe.accept(circuit);
        } else {
            MessagePipe.splice(circuit, back.open(path.service, Circuit.JOIN, nonce));
        }
    }

    public void onSeek(Circuit circuit, ByteReader body) {
        LookupTag tag = LookupTag.read(body);
        int hops = Math.min(body.u8(), MAX_SEEK_HOPS);
        List<Registration> here = claimants(tag, circuit.cluster(), circuit.service);
        MessagePipe onward =
                here.isEmpty() && relays && hops > 0 ? seek(tag, circuit.cluster(), circuit.service, hops - 1) : null;
        if (!here.isEmpty()) {
            here.get(0).onPipe.accept(circuit);
        } else if (onward != null) {
            MessagePipe.splice(circuit, onward);
        } else {
            circuit.close();
        }
    }

    private @Nullable MessagePipe seek(LookupTag tag, String cluster, int service, int hops) {
        CachedRoute route = routes.get(new RouteKey(tag, service));
        CircuitMux mux = route == null || !passes(cluster, route.towards.cluster(), service)
                ? null
                : circuits.muxOf(route.towards);
        return mux == null
                ? null
                : mux.open(
                        service,
                        Circuit.SEEK,
                        tag.write(new ByteWriter()).u8(hops).toBytes());
    }

    /** Adds an entry, and evicts the oldest if the table is full. */
    private static <K, V> void remember(Map<K, V> table, K key, V value) {
        table.remove(key);
        table.put(key, value);
        if (table.size() > MAX_REMEMBERED) {
            table.remove(table.keySet().iterator().next());
        }
    }

    public void tick() {
        long now = context.steadyNanos();
        reversePaths.values().removeIf(path -> now - path.nanos > REVERSE_PATH_LIFETIME.toNanos());
        routes.values().removeIf(route -> now - route.nanos > ROUTE_LIFETIME.toNanos());
    }

    /** Forgets the unsent lookups: the query module may have been replaced, and a new one will answer none of them. */
    public void reconfigured() {
        unsentLookups = 0;
    }

    @Override
    public boolean writable() {
        return false;
    }

    @Override
    public void send(Event event) {}
}
