package anet.core.twdt.circuit;

import anet.module.Connection;
import anet.packet.Aep;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;

/**
 * Multiplexes the circuits of one link. When the link is busy, the circuits take turns to send a cell, so a bulk
 * transfer does not hold up a shell.
 */
public final class CircuitMux {
    /**
     * Several times the number of circuits that can be open. Only a peer that keeps opening circuits, and never reads
     * the refusals, reaches this limit.
     */
    private static final int MAX_WAITING = 16_384;

    final CircuitTable circuits;
    public final Connection connection;
    final Map<Circuit.Key, Circuit> open = new LinkedHashMap<>();
    /** The circuits that have cells queued, including closed circuits. */
    final Queue<Circuit> waiting = new ArrayDeque<>();
    /** How many of the open circuits the peer opened. */
    int accepted;

    /** How many of the peer's circuits wait for a worker to answer their handshakes. */
    public int handshakes;

    private int lastNumber;

    CircuitMux(CircuitTable circuits, Connection connection) {
        this.circuits = circuits;
        this.connection = connection;
    }

    public Circuit open(int service, int command, byte[] body) {
        Circuit circuit = new Circuit(this, new Circuit.Key(true, ++lastNumber), service);
        open.put(circuit.key, circuit);
        enqueue(circuit, circuit.cell(command, OutgoingMessage.of(body)));
        return circuit;
    }

    Circuit accept(Circuit.Key key, int service) {
        Circuit circuit = new Circuit(this, key, service);
        open.put(key, circuit);
        accepted++;
        return circuit;
    }

    void forget(Circuit circuit) {
        if (open.remove(circuit.key, circuit) && !circuit.key.opened()) {
            accepted--;
        }
    }

    void enqueue(Circuit circuit, Aep cell) {
        if (waiting.isEmpty() && connection.writable(Connection.Lane.BULK)) {
            transmit(circuit, cell);
        } else if (connection.state() == Connection.State.OPEN) {
            if (circuit.queue.isEmpty() && waiting.add(circuit) && waiting.size() == MAX_WAITING) {
                circuits.context.reportBroken(connection, "it does not read: " + MAX_WAITING + " circuits are waiting");
            }
            circuit.queue.add(cell);
            circuits.account(circuit, cost(cell));
        }
    }

    private static int cost(Aep cell) {
        return cell.size() + 64;
    }

    public void drain() {
        while (!waiting.isEmpty() && connection.writable(Connection.Lane.BULK)) {
            Circuit circuit = waiting.remove();
            Aep cell = circuit.queue.remove();
            circuits.account(circuit, -cost(cell));
            if (!circuit.queue.isEmpty()) {
                waiting.add(circuit);
            }
            transmit(circuit, cell);
        }
    }

    /** Aborts the circuit if the filter drops the cell, since nothing after the gap could be decrypted. */
    private void transmit(Circuit circuit, Aep cell) {
        if (!connection.send(Connection.Lane.BULK, cell)) {
            circuits.context.afterBatch(circuit::abort);
        }
    }

    /** Drops a circuit's queued cells, and tells the peer that the circuit is closed. */
    void discard(Circuit circuit) {
        waiting.remove(circuit);
        circuit.queue.clear();
        circuits.account(circuit, -circuit.queuedBytes);
        if (connection.writable(Connection.Lane.CONTROL)) {
            connection.send(Connection.Lane.CONTROL, circuit.closingCell());
        }
    }
}
