package anet.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import anet.core.twdt.circuit.Circuit;
import anet.core.twdt.circuit.Padding;
import anet.core.twdt.rendezvous.LookupTag;
import anet.crypto.CellCipher;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.PacketType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Follows every chain and every query through a simulated network. {@link Spies} are later shown their part of it. */
final class WireLog {
    private static final int NONCE_BYTES = 16;

    /** A cell that a chain's owner sent, with its size before the onion layers. */
    record Cell(long nanos, int bytes) {}

    /** A copy of a query that arrived, or with no {@code to}, the first that was sent. */
    record Copy(long nanos, SimNode from, SimNode to, Aep packet) {}

    static final class Chain {
        final SimNode owner;
        final long startNanos;
        final List<SimNode> relays = new ArrayList<>();
        final List<Cell> cells = new ArrayList<>();

        Chain(SimNode owner, long startNanos) {
            this.owner = owner;
            this.startNanos = startNanos;
        }

        SimNode proxy() {
            return relays.get(relays.size() - 1);
        }
    }

    private record Leg(SimNode opener, SimNode other, int number) {}

    private record Arrival(long nanos, Chain chain) {}

    /** Each node's latest finished chain. */
    final Map<SimNode, Chain> chains = new HashMap<>();

    /** By the query's data, in ISO 8859-1. */
    final Map<String, List<Copy>> queries = new HashMap<>();

    /** The cells between two proxies, by the tag that was looked up. */
    final Map<LookupTag, List<Copy>> joins = new HashMap<>();

    /** The chains whose next cell their guard garbles. */
    Predicate<Chain> toBreak = chain -> false;

    private final Simulation sim;

    private final Map<Leg, Chain> legs = new HashMap<>();
    private final Map<Leg, List<Copy>> joinLegs = new HashMap<>();
    private final Map<String, LookupTag> nonces = new HashMap<>();
    private final Map<SimNode, Arrival> lastArrivals = new HashMap<>();

    WireLog(Simulation sim) {
        this.sim = sim;
        sim.network.observer = this::arrived;
        sim.network.linkTap = this::sent;
    }

    static String dataOf(Aep query) {
        return new String(query.data().rest(), ISO_8859_1);
    }

    private Aep sent(SimNode from, SimNode to, Aep packet) {
        if (packet.type() == PacketType.QUERY) {
            queries.computeIfAbsent(
                    dataOf(packet), unused -> new ArrayList<>(List.of(new Copy(sim.nanos(), from, null, packet))));
        }
        if (packet.type() != PacketType.CELL) {
            return packet;
        }
        ByteReader in = packet.data();
        int command = in.u8();
        int number = in.i32();
        Leg leg = command >= Circuit.FROM_OPENER ? new Leg(from, to, number) : new Leg(to, from, number);
        if (command == (Circuit.CREATE | Circuit.FROM_OPENER)) {
            // A relay extends a chain in the very instant at which it is asked to.
            Arrival cause = lastArrivals.get(from);
            Chain chain = cause != null && cause.nanos == sim.nanos() ? cause.chain : new Chain(from, sim.nanos());
            chain.relays.add(to);
            legs.put(leg, chain);
        } else if (command == (Circuit.JOIN | Circuit.FROM_OPENER)) {
            joinLegs.put(
                    leg,
                    joins.computeIfAbsent(nonces.get(new String(in.rest(), ISO_8859_1)), unused -> new ArrayList<>()));
        } else if (joinLegs.containsKey(leg)) {
            joinLegs.get(leg).add(new Copy(sim.nanos(), from, to, packet));
        } else if (command == (Circuit.DATA | Circuit.FROM_OPENER)
                && legs.containsKey(leg)
                && legs.get(leg).owner.equals(from)
                && in.remaining() >= Padding.SMALLEST_FORWARD) {
            return ownCell(legs.get(leg), packet, in.remaining());
        }
        return packet;
    }

    private Aep ownCell(Chain chain, Aep packet, int sealedBytes) {
        chains.put(chain.owner, chain);
        chain.cells.add(new Cell(sim.nanos(), sealedBytes + 1 - (CellCipher.TAG_BYTES + 1) * chain.relays.size()));
        if (!toBreak.test(chain)) {
            return packet;
        }
        chains.remove(chain.owner);
        byte[] garbled = packet.bytes().clone();
        garbled[garbled.length - 1]++;
        return Aep.parse(garbled);
    }

    private void arrived(SimNode from, SimNode to, Aep packet) {
        if (packet.type() == PacketType.QUERY && packet.format().equals(PacketType.LOOKUP)) {
            ByteReader in = packet.data();
            nonces.put(new String(in.raw(NONCE_BYTES), ISO_8859_1), LookupTag.read(in));
        } else if (packet.type() == PacketType.QUERY) {
            queries.get(dataOf(packet)).add(new Copy(sim.nanos(), from, to, packet));
        } else if (packet.type() == PacketType.CELL) {
            ByteReader in = packet.data();
            Chain chain =
                    in.u8() == (Circuit.DATA | Circuit.FROM_OPENER) ? legs.get(new Leg(from, to, in.i32())) : null;
            if (chain != null) {
                lastArrivals.put(to, new Arrival(sim.nanos(), chain));
            }
        }
    }
}
