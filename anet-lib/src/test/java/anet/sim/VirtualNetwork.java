package anet.sim;

import anet.crypto.ClusterSecret;
import anet.link.Network;
import anet.link.Wire;
import anet.module.LinkLoss;
import anet.packet.Aep;
import java.io.Closeable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The simulated network, which makes links between nodes and lets a test partition them, break them or tap their
 * packets. Like TCP, a link delays and stalls but never reorders, and may break.
 */
public final class VirtualNetwork {
    private static final Duration DIAL_DEADLINE = Duration.ofSeconds(10);

    private record Listener(SimProcess process, List<ClusterSecret> secrets, Function<Wire, Wire.Events> acceptor) {}

    /** Each link gets a one-way delay between these two. */
    public Duration minDelay = Duration.ofMillis(1);

    public Duration maxDelay = Duration.ofMillis(20);

    public long bytesPerSecond = 100_000_000;
    /** Whether traffic from the first node to the second is held up. */
    public BiPredicate<SimNode, SimNode> blocked = (from, to) -> false;
    /** Sees each packet that a node sends, and may replace it. */
    public BiFunction<SimNode, Aep, Aep> tap = (from, packet) -> packet;

    /** The same, for a tap that needs to know where the packet goes. */
    public LinkTap linkTap = (from, to, packet) -> tap.apply(from, packet);

    @FunctionalInterface
    public interface LinkTap {
        Aep sent(SimNode from, SimNode to, Aep packet);
    }

    /** Sees each packet as it arrives. */
    public Observer observer = (from, to, packet) -> {};

    @FunctionalInterface
    public interface Observer {
        void arrived(SimNode from, SimNode to, Aep packet);
    }

    private final Simulation sim;
    private final Map<String, Listener> listeners = new HashMap<>();
    private final List<VirtualWire> wires = new ArrayList<>();

    VirtualNetwork(Simulation sim) {
        this.sim = sim;
    }

    public void partition(Collection<SimNode> side) {
        Set<SimNode> inside = Set.copyOf(side);
        blocked = (from, to) -> inside.contains(from) != inside.contains(to);
    }

    public void heal() {
        blocked = (from, to) -> false;
    }

    /** The one-way delay of each link that is up, by both of its ends. */
    Map<SimNode, Map<SimNode, Long>> delays() {
        Map<SimNode, Map<SimNode, Long>> delays = new LinkedHashMap<>();
        wires.stream()
                .filter(wire -> wire.isUp() && wire.other.isUp())
                .flatMap(wire -> Stream.of(wire, wire.other))
                .forEach(wire -> delays.computeIfAbsent(wire.process.node, unused -> new LinkedHashMap<>())
                        .put(wire.other.process.node, wire.delayNanos));
        return delays;
    }

    /** Resets one link, as a NAT that forgot it would. */
    public void breakRandomLink() {
        wires.removeIf(wire -> !wire.isUp());
        if (!wires.isEmpty()) {
            sim.pick(wires).reset();
        }
    }

    public void breakLinksOf(SimNode node) {
        List.copyOf(wires).stream()
                .filter(wire -> wire.process.node.equals(node) || wire.other.process.node.equals(node))
                .forEach(VirtualWire::reset);
    }

    Network access(SimProcess process, List<ClusterSecret> secrets) {
        return new Network() {
            @Override
            public Wire dial(Protocols protocols, String address, Wire.Events events) {
                VirtualWire wire = new VirtualWire(
                        sim, process, address, sim.random.nextLong(minDelay.toNanos(), maxDelay.toNanos() + 1));
                wire.events = events;
                sim.after(3 * wire.delayNanos, () -> connect(wire, secrets, listeners.get(address)));
                return wire;
            }

            @Override
            public Closeable listen(Protocols protocols, String address, Function<Wire, Wire.Events> acceptor) {
                listeners.put(address, new Listener(process, secrets, acceptor));
                return () -> listeners.remove(address);
            }

            @Override
            public void rekey(List<ClusterSecret> next) {
                secrets.clear();
                secrets.addAll(next);
            }
        };
    }

    private void connect(VirtualWire wire, List<ClusterSecret> secrets, Listener listener) {
        SimNode from = wire.process.node;
        if (listener == null || !listener.process.alive) {
            wire.lose(LinkLoss.of("connection refused"));
        } else if (listener.process.isFrozen()
                || blocked.test(from, listener.process.node)
                || blocked.test(listener.process.node, from)) {
            sim.after(DIAL_DEADLINE.toNanos(), () -> wire.lose(LinkLoss.of("timed out")));
        } else if (Collections.disjoint(listener.secrets, secrets)) {
            wire.lose(new LinkLoss("a wrong secret", true));
        } else if (wire.isUp()) {
            VirtualWire accepted = new VirtualWire(sim, listener.process, from.name, wire.delayNanos);
            accepted.other = wire;
            wire.other = accepted;
            wires.add(wire);
            accepted.events = listener.acceptor.apply(accepted);
            ClusterSecret shared = secrets.stream()
                    .filter(listener.secrets::contains)
                    .findFirst()
                    .orElseThrow();
            accepted.events.secured(from.id, shared);
            wire.process.execute(() -> wire.events.secured(listener.process.node.id, shared));
        }
    }
}
