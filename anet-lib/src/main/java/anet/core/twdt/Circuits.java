package anet.core.twdt;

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
final class Circuits {
    /** Ends ping every few seconds, so a circuit that is quiet for this many ticks has lost them. */
    private static final int IDLE_TICKS = 90;

    /** Decides about a circuit that a peer has opened. */
    @FunctionalInterface
    interface Doorman {
        void opened(Circuit circuit, int command, ByteReader body);
    }

    final CoreModule.Context context;
    private final int maxAccepted;
    private final long maxQueuedBytes;
    private final Map<Connection, Trunk> trunks = new LinkedHashMap<>();
    private long queuedBytes;
    private boolean relieving;

    Circuits(CoreModule.Context context, int maxAccepted, long maxQueuedBytes) {
        this.context = context;
        this.maxAccepted = maxAccepted;
        this.maxQueuedBytes = maxQueuedBytes;
    }

    void opened(Connection connection) {
        trunks.put(connection, new Trunk(this, connection));
    }

    void lost(Connection connection) {
        Trunk trunk = requireNonNull(trunks.remove(connection));
        List.copyOf(trunk.waiting).forEach(trunk::discard);
        List.copyOf(trunk.open.values()).forEach(Circuit::lose);
    }

    @Nullable
    Trunk trunk(Connection connection) {
        return trunks.get(connection);
    }

    List<Trunk> in(String cluster) {
        return trunks.values().stream()
                .filter(trunk -> trunk.connection.cluster().equals(cluster))
                .toList();
    }

    Optional<Trunk> to(String cluster, NodeId peer) {
        return in(cluster).stream()
                .filter(trunk -> peer.equals(trunk.connection.peer()))
                .findFirst();
    }

    /** @param passed false for a cell that the filter dropped */
    void cell(Connection from, Aep packet, boolean passed, Doorman doorman) {
        Trunk trunk = requireNonNull(trunks.get(from));
        ByteReader in = packet.data();
        int first = in.u8();
        int command = first & ~Circuit.FROM_OPENER;
        Circuit.Key key = new Circuit.Key(command == first, in.i32());
        Circuit circuit = trunk.open.get(key);
        if (circuit == null && !key.opened() && command > Circuit.CLOSE) {
            admit(trunk.accept(key, packet.service()), passed, command, in, doorman);
        } else if (circuit != null && command == Circuit.CLOSE) {
            trunk.forget(circuit);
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
    private void admit(Circuit circuit, boolean passed, int command, ByteReader body, Doorman doorman) {
        int others = accepted() - circuit.trunk.accepted;
        if (!passed
                || circuit.service < Services.FIRST
                || circuit.service > Services.LAST
                || 2 * circuit.trunk.accepted > maxAccepted - others + 1) {
            context.dropped("circuitRefused", 1);
            circuit.close();
        } else {
            doorman.opened(circuit, command, body);
        }
    }

    int accepted() {
        return trunks.values().stream().mapToInt(trunk -> trunk.accepted).sum();
    }

    long queuedBytes() {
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
                    .flatMap(trunk -> trunk.waiting.stream())
                    .max(Comparator.comparingLong(circuit -> circuit.queuedBytes))
                    .orElseThrow();
            context.dropped("circuitOverflow", 1);
            worst.abort();
            worst.trunk.discard(worst);
        }
        relieving = false;
    }

    void tick() {
        for (Trunk trunk : List.copyOf(trunks.values())) {
            for (Circuit circuit : List.copyOf(trunk.open.values())) {
                if (++circuit.idleTicks > IDLE_TICKS) {
                    circuit.abort();
                }
            }
        }
    }

    /** The links may outlast the module, so the peers are told. */
    void stop() {
        trunks.values().forEach(trunk -> List.copyOf(trunk.open.values()).forEach(trunk::discard));
    }
}
