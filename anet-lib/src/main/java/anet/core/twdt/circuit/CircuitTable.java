package anet.core.twdt.circuit;

import static java.util.Objects.requireNonNull;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.NodeId;
import anet.packet.Services;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Holds the circuits of all this node's links, and passes each incoming cell to its circuit. It limits how many
 * circuits peers may open, and how much memory the queued cells take.
 */
public final class CircuitTable {
    /** A circuit in use carries a ping every few seconds, so one that is idle for this many ticks is dead. */
    private static final int IDLE_TICKS = 90;

    /** Serves or refuses a circuit that a peer has opened. */
    @FunctionalInterface
    public interface Acceptor {
        void opened(Circuit circuit, int command, ByteReader body);
    }

    final CoreModule.Context context;
    private final int maxAccepted;
    private final long maxQueuedBytes;
    private final Map<Connection, CircuitMux> muxes = new LinkedHashMap<>();
    private long queuedBytes;
    private boolean shedScheduled;

    public CircuitTable(CoreModule.Context context, int maxAccepted, long maxQueuedBytes) {
        this.context = context;
        this.maxAccepted = maxAccepted;
        this.maxQueuedBytes = maxQueuedBytes;
    }

    public void opened(Connection connection) {
        muxes.put(connection, new CircuitMux(this, connection));
    }

    public void lost(Connection connection) {
        CircuitMux mux = requireNonNull(muxes.remove(connection));
        List.copyOf(mux.waiting).forEach(mux::discard);
        List.copyOf(mux.open.values()).forEach(Circuit::lose);
    }

    public @Nullable CircuitMux muxOf(Connection connection) {
        return muxes.get(connection);
    }

    public List<CircuitMux> in(String cluster) {
        return muxes.values().stream()
                .filter(mux -> mux.connection.cluster().equals(cluster))
                .toList();
    }

    public Optional<CircuitMux> to(String cluster, NodeId peer) {
        return in(cluster).stream()
                .filter(mux -> peer.equals(mux.connection.peer()))
                .findFirst();
    }

    /**
     * Handles a cell from a neighbour.
     *
     * @param passed false for a cell that the filter dropped
     */
    public void cell(Connection from, Aep packet, boolean passed, Acceptor acceptor) {
        CircuitMux mux = requireNonNull(muxes.get(from));
        ByteReader in = packet.data();
        int first = in.u8();
        int command = first & ~Circuit.FROM_OPENER;
        Circuit.Key key = new Circuit.Key(command == first, in.i32());
        Circuit circuit = mux.open.get(key);
        if (circuit == null && !key.opened() && command > Circuit.CLOSE) {
            admit(mux.accept(key, packet.service()), passed, command, in, acceptor);
        } else if (circuit != null && command == Circuit.CLOSE) {
            mux.forget(circuit);
            circuit.lose();
        } else if (circuit != null
                && (command != Circuit.DATA
                        || !passed
                        || packet.service() != circuit.service
                        || in.remaining() > Aep.MAX_BYTES - 4096)) {
            circuit.abort();
        } else if (circuit != null) {
            circuit.idleTicks = 0;
            circuit.deliver(in);
        }
    }

    /** A neighbour gets at most half of the circuits that the others leave free, so it cannot shut them out. */
    private void admit(Circuit circuit, boolean passed, int command, ByteReader body, Acceptor acceptor) {
        int others = accepted() - circuit.mux.accepted;
        if (!passed
                || circuit.service < Services.FIRST
                || circuit.service > Services.LAST
                || 2 * circuit.mux.accepted > maxAccepted - others + 1) {
            context.dropped("circuitRefused", 1);
            circuit.close();
        } else {
            acceptor.opened(circuit, command, body);
        }
    }

    public int accepted() {
        return muxes.values().stream().mapToInt(mux -> mux.accepted).sum();
    }

    public long queuedBytes() {
        return queuedBytes;
    }

    void account(Circuit circuit, long bytes) {
        circuit.queuedBytes += bytes;
        queuedBytes += bytes;
        if (queuedBytes > maxQueuedBytes && !shedScheduled) {
            shedScheduled = true;
            context.afterBatch(this::shed);
        }
    }

    /** Breaks the circuits with the longest queues. Their channels lose nothing: they resume over another chain. */
    private void shed() {
        while (queuedBytes > maxQueuedBytes) {
            Circuit worst = muxes.values().stream()
                    .flatMap(mux -> mux.waiting.stream())
                    .max(Comparator.comparingLong(circuit -> circuit.queuedBytes))
                    .orElseThrow();
            context.dropped("circuitOverflow", 1);
            worst.abort();
            worst.mux.discard(worst);
        }
        shedScheduled = false;
    }

    public void tick() {
        for (CircuitMux mux : List.copyOf(muxes.values())) {
            for (Circuit circuit : List.copyOf(mux.open.values())) {
                if (++circuit.idleTicks > IDLE_TICKS) {
                    circuit.abort();
                }
            }
        }
    }

    /** Tells the peers that every circuit is closed, because the links may outlast the module. */
    public void stop() {
        muxes.values().forEach(mux -> List.copyOf(mux.open.values()).forEach(mux::discard));
    }
}
