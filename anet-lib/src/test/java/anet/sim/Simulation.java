package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.crypto.SigningKey;
import anet.loader.ModuleCatalog;
import anet.module.Timer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * A deterministic simulation of a network of nodes. It holds the virtual clock, the seeded randomness and the nodes,
 * and builds lines, rings and meshes of them. Time jumps from one event to the next.
 */
public final class Simulation {
    static final String WITHOUT_CHANNELS = "<CoreModule module='query'/><CoreModule module='static'/>";

    private static final class Event implements Comparable<Event> {
        final long nanos;
        final long order;
        Runnable task;

        Event(long nanos, long order, Runnable task) {
            this.nanos = nanos;
            this.order = order;
            this.task = task;
        }

        @Override
        public int compareTo(Event other) {
            return nanos != other.nanos ? Long.compare(nanos, other.nanos) : Long.compare(order, other.order);
        }
    }

    public final SplittableRandom random;
    public final VirtualNetwork network = new VirtualNetwork(this);
    public final List<SimNode> nodes = new ArrayList<>();
    /** Those of each new node. */
    public String coreModules = WITHOUT_CHANNELS;

    final ModuleCatalog catalog = ModuleCatalog.builtIn();
    final long seed;
    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private long nanos;
    private long scheduled;

    public Simulation(long seed) {
        this.seed = seed;
        this.random = new SplittableRandom(seed);
    }

    public long nanos() {
        return nanos;
    }

    public Timer after(long delayNanos, Runnable task) {
        Event event = new Event(nanos + delayNanos, scheduled++, task);
        events.add(event);
        return () -> event.task = () -> {};
    }

    public void run(Duration time) {
        long end = nanos + time.toNanos();
        while (!events.isEmpty() && events.peek().nanos <= end) {
            Event next = events.remove();
            nanos = next.nanos;
            next.task.run();
        }
        nanos = end;
    }

    /** Fails unless the condition comes true within the limit, which is looked at 200 times. */
    public void runUntil(String what, Duration limit, BooleanSupplier condition) {
        for (int step = 0; step < 200 && !condition.getAsBoolean(); step++) {
            run(limit.dividedBy(200));
        }
        assertThat(condition.getAsBoolean()).as("%s within %s", what, limit).isTrue();
    }

    /** A node that is not started yet. */
    public SimNode add() {
        return add(SigningKey.generate(random));
    }

    SimNode add(SigningKey key) {
        SimNode node = new SimNode(this, "n" + nodes.size(), key);
        nodes.add(node);
        return node;
    }

    /** Nodes without discovery, each linked to the one before it. */
    public List<SimNode> line(int size) {
        List<SimNode> line = new ArrayList<>();
        for (int index = 0; index < size; index++) {
            SimNode node = add().withoutDiscovery();
            line.add((index == 0 ? node : node.dialling(line.get(index - 1))).start());
        }
        runUntil("the line is linked", Duration.ofSeconds(20), () -> links() == size - 1);
        return line;
    }

    public List<SimNode> ring(int size) {
        List<SimNode> ring = line(size);
        ring.get(0).dialling(ring.get(size - 1)).reconfigure();
        runUntil("the ring is closed", Duration.ofSeconds(20), () -> links() == size);
        return ring;
    }

    /** Nodes with discovery, which all join through the first. */
    public List<SimNode> mesh(int size) {
        return grow(new ArrayList<>(List.of(add().start())), size);
    }

    /** Adds nodes to the one mesh that there is. */
    void grow(int size) {
        grow(new ArrayList<>(nodes), size);
    }

    private List<SimNode> grow(List<SimNode> mesh, int size) {
        while (mesh.size() < size) {

            mesh.add(add().dialling(mesh.get(0)).start());
            run(Duration.ofMillis(10));
        }
        runUntil(
                "every node has its links",
                Duration.ofSeconds(60),
                () -> mesh.stream().allMatch(node -> node.neighbours().size() >= Math.min(4, size - 1)));
        return mesh;
    }

    public List<SimNode> running() {
        return nodes.stream().filter(SimNode::isRunning).toList();
    }

    public int links() {
        return running().stream().mapToInt(node -> node.neighbours().size()).sum() / 2;
    }

    /** Whether open links join all running nodes. */
    public boolean connected() {
        Map<String, SimNode> unreached = new HashMap<>();
        running().forEach(node -> unreached.put(node.id.hex(), node));
        Deque<SimNode> frontier =
                new ArrayDeque<>(List.of(unreached.remove(running().get(0).id.hex())));
        while (!frontier.isEmpty()) {
            frontier.pop().neighbours().stream()
                    .map(unreached::remove)
                    .filter(Objects::nonNull)
                    .forEach(frontier::push);
        }
        return unreached.isEmpty();
    }

    public <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
