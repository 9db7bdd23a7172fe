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

/** Every circuit of the node, within its limits on their number and on the memory that their queues take. */
public final class CircuitTable {
    /** Ends ping every few seconds, so a circuit that is quiet for this many ticks has lost them. */
    private static final int IDLE_TICKS = 90;

    /** Decides about a circuit that a peer has opened. */
    @FunctionalInterface
    public interface Acceptor {
        void opened(Circuit circuit, int command, ByteReader body);
    }

    final CoreModule.Context context;
    private final int maxAccepted;
    private final long maxQueuedBytes;
    private final Map<Connection, CircuitMux> trunks = new LinkedHashMap<>();
    private long queuedBytes;
    private boolean relieving;

    public CircuitTable(CoreModule.Context context, int maxAccepted, long maxQueuedBytes) {
        this.context = context;
        this.maxAccepted = maxAccepted;
        this.maxQueuedBytes = maxQueuedBytes;
    }

    public void opened(Connection connection) {
        trunks.put(connection, new CircuitMux(this, connection));
    }

    public void lost(Connection connection) {
        CircuitMux mux = requireNonNull(trunks.remove(connection));
        List.copyOf(mux.waiting).forEach(mux::discard);
        List.copyOf(mux.open.values()).forEach(Circuit::lose);
    }

    public @Nullable CircuitMux trunk(Connection connection) {
        return trunks.get(connection);
    }

    public List<CircuitMux> in(String cluster) {
        return trunks.values().stream()
                .filter(mux -> mux.connection.cluster().equals(cluster))
                .toList();
    }

    public Optional<CircuitMux> to(String cluster, NodeId peer) {
        return in(cluster).stream()
                .filter(mux -> peer.equals(mux.connection.peer()))
                .findFirst();
    }

    /** @param passed false for a cell that the filter dropped */
    public void cell(Connection from, Aep packet, boolean passed, Acceptor acceptor) {
        CircuitMux mux = requireNonNull(trunks.get(from));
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

    /** One neighbour gets at most half of what is left for it, so that it cannot shut the others out. */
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
        return trunks.values().stream().mapToInt(mux -> mux.accepted).sum();
    }

    public long queuedBytes() {
        return queuedBytes;
    }

    void account(Circuit circuit, long bytes) {
        circuit.queuedBytes += bytes;
        queuedBytes += bytes;
        if (queuedBytes > maxQueuedBytes && !relieving) {
            relieving = true;
            context.afterBatch(this::relieve);
        }
    }

    /** Breaks the circuits with the longest queues. Their ends lose nothing: they resume over another chain. */
    private void relieve() {
        while (queuedBytes > maxQueuedBytes) {
            Circuit worst = trunks.values().stream()
                    .flatMap(mux -> mux.waiting.stream())
                    .max(Comparator.comparingLong(circuit -> circuit.queuedBytes))
                    .orElseThrow();
            context.dropped("circuitOverflow", 1);
            worst.abort();
            worst.mux.discard(worst);
        }
        relieving = false;
    }

    public void tick() {
        for (CircuitMux mux : List.copyOf(trunks.values())) {
            for (Circuit circuit : List.copyOf(mux.open.values())) {
                if (++circuit.idleTicks > IDLE_TICKS) {
                    circuit.abort();
                }
            }
        }
    }

    /** The links may outlast the module, so the peers are told. */
    public void stop() {
        trunks.values().forEach(mux -> List.copyOf(mux.open.values()).forEach(mux::discard));
    }
}
