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
 * Joins two proxies. A lookup is flooded as a query, and each node notes where it came from. Whoever has the tag opens a
 * circuit back along that trail, so neither names a node. Nodes on the way remember the answer for the next lookup.
 */
public final class RendezvousRouter implements TaggedQueries.Receiver, Client {

    private static final int NONCE_BYTES = 16;
    private static final int MAX_REMEMBERED = 8192;
    private static final int MAX_UNSENT_LOOKUPS = 1024;
    /** Answers that one neighbour may bring to one lookup, so that false claims leave room for the true one. */
    private static final int MAX_ANSWERS = 4;

    private static final int MAX_SEEK_HOPS = 64;
    private static final Duration TRAIL_LIFE = Duration.ofSeconds(30);
    private static final Duration ANSWER_LIFE = Duration.ofMinutes(10);

    /** @param cluster null for every cluster and every service */
    public record Registration(LookupTag tag, @Nullable String cluster, int service, Consumer<MessagePipe> taker) {}

    /** Where a lookup came from: a link, or else a proxy here. */
    private record Trail(
            LookupTag tag,
            String cluster,
            int service,
            long nanos,
            @Nullable Connection from,
            Consumer<MessagePipe> taker,
            Map<Long, Integer> answers) {}

    private record Sought(LookupTag tag, int service) {}

    private record Answer(Connection towards, long nanos) {}

    private final CoreModule.Context context;
    private final CircuitTable circuits;
    private final boolean relays;
    private final Map<LookupTag, List<Registration>> registrations = new HashMap<>();
    private final Map<String, Trail> trails = new LinkedHashMap<>();
    private final Map<Sought, Answer> answers = new LinkedHashMap<>();
    private int unsentLookups;
    public long flooded;
    public long remembered;

    public RendezvousRouter(CoreModule.Context context, CircuitTable circuits, boolean relays) {
        this.context = context;
        this.circuits = circuits;
        this.relays = relays;
    }

    public Registration register(LookupTag tag, @Nullable String cluster, int service, Consumer<MessagePipe> taker) {
        Registration registration = new Registration(tag, cluster, service, taker);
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
                .filter(held ->
                        held.cluster == null || (held.service == service && passes(held.cluster, cluster, service)))
                .limit(MAX_ANSWERS)
                .toList();
    }

    /** A channel has two directions, so a bridge must allow both. */
    private boolean passes(String one, String other, int service) {
        return context.spread(one, service).contains(other)
                && context.spread(other, service).contains(one);
    }

    /** Gives {@code taker} a pipe to each claimant of the tag. */
    public void lookUp(LookupTag tag, String cluster, int service, boolean mayRemember, Consumer<MessagePipe> taker) {
        List<Registration> here = claimants(tag, cluster, service);
        for (Registration claimant : here) {
            List<MessagePipe> ends = MessagePipe.pair(context);
            taker.accept(ends.get(0));
            claimant.taker.accept(ends.get(1));
        }
        MessagePipe known = mayRemember && here.isEmpty() ? seek(tag, cluster, service, MAX_SEEK_HOPS) : null;
        if (known != null) {
            remembered++;
            taker.accept(known);
        } else if ((!mayRemember || here.isEmpty()) && unsentLookups < MAX_UNSENT_LOOKUPS) {
            flood(tag, cluster, service, taker);
        }
    }

    private void flood(LookupTag tag, String cluster, int service, Consumer<MessagePipe> taker) {
        byte[] nonce = OnionLayer.random(context, NONCE_BYTES);
        remember(
                trails,
                HexFormat.of().formatHex(nonce),
                new Trail(tag, cluster, service, context.steadyNanos(), null, taker, new HashMap<>()));
        Command query = new SendQueries(
                new Target("", service),
                SendQueries.EVERYWHERE,
                List.of(tag.write(new ByteWriter().raw(nonce)).toBytes()));
        Request request = new ModuleRequest(this, query, ModuleRequest.groupOf(cluster), reply -> unsentLookups--);
        unsentLookups++;
        flooded++;
        try {
            context.call("query", new TaggedQueries.Send(PacketType.LOOKUP, request));
        } catch (AnetException e) {
            request.fail(e);
        }
    }

    @Override
    public boolean received(@Nullable Connection from, int service, byte[] data) {
        CircuitMux mux = from == null ? null : circuits.trunk(from);
        if (from == null || mux == null || data.length < NONCE_BYTES + Sha256.BYTES) {
            return from == null;
        }
        String nonce = HexFormat.of().formatHex(data, 0, NONCE_BYTES);
        LookupTag tag = LookupTag.read(new ByteReader(data, NONCE_BYTES));
        if (!trails.containsKey(nonce)) {
            remember(
                    trails,
                    nonce,
                    new Trail(
                            tag,
                            from.cluster(),
                            service,
                            context.steadyNanos(),
                            from,
                            MessagePipe::close,
                            new HashMap<>()));
            claimants(tag, from.cluster(), service)
                    .forEach(claimant ->
                            claimant.taker.accept(mux.open(service, Circuit.JOIN, Arrays.copyOf(data, NONCE_BYTES))));
        }
        return relays;
    }

    public void joined(Circuit circuit, ByteReader body) {
        byte[] nonce = body.raw(NONCE_BYTES);
        Trail trail = trails.get(HexFormat.of().formatHex(nonce));
        Connection source = circuit.mux.connection;
        if (trail == null
                || trail.service != circuit.service
                || !passes(trail.cluster, source.cluster(), trail.service)
                || trail.answers.merge(source.id(), 1, Integer::sum) > MAX_ANSWERS) {
            circuit.close();
            return;
        }
        if (trail.answers.size() == 1) {
            remember(answers, new Sought(trail.tag, trail.service), new Answer(source, context.steadyNanos()));
        }
        CircuitMux back = trail.from == null || !relays ? null : circuits.trunk(trail.from);
        if (back == null) {
            trail.taker.accept(circuit);
        } else {
            MessagePipe.splice(circuit, back.open(trail.service, Circuit.JOIN, nonce));
        }
    }

    public void sought(Circuit circuit, ByteReader body) {
        LookupTag tag = LookupTag.read(body);
        int hops = Math.min(body.u8(), MAX_SEEK_HOPS);
        List<Registration> here = claimants(tag, circuit.cluster(), circuit.service);
        MessagePipe onward =
                here.isEmpty() && relays && hops > 0 ? seek(tag, circuit.cluster(), circuit.service, hops - 1) : null;
        if (!here.isEmpty()) {
            here.get(0).taker.accept(circuit);
        } else if (onward != null) {
            MessagePipe.splice(circuit, onward);
        } else {
            circuit.close();
        }
    }

    private @Nullable MessagePipe seek(LookupTag tag, String cluster, int service, int hops) {
        Answer answer = answers.get(new Sought(tag, service));
        CircuitMux mux = answer == null || !passes(cluster, answer.towards.cluster(), service)
                ? null
                : circuits.trunk(answer.towards);
        return mux == null
                ? null
                : mux.open(
                        service,
                        Circuit.SEEK,
                        tag.write(new ByteWriter()).u8(hops).toBytes());
    }

    /** The oldest entry makes room. */
    private static <K, V> void remember(Map<K, V> table, K key, V value) {
        table.remove(key);
        table.put(key, value);
        if (table.size() > MAX_REMEMBERED) {
            table.remove(table.keySet().iterator().next());
        }
    }

    public void tick() {
        long now = context.steadyNanos();
        trails.values().removeIf(trail -> now - trail.nanos > TRAIL_LIFE.toNanos());
        answers.values().removeIf(answer -> now - answer.nanos > ANSWER_LIFE.toNanos());
    }

    /** The query module is new, and will answer none of the earlier lookups. */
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
