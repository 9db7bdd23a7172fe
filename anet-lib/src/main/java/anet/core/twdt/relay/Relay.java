package anet.core.twdt.relay;

import anet.base.AnetException;
import anet.core.twdt.circuit.Circuit;
import anet.core.twdt.circuit.CircuitTable;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.core.twdt.rendezvous.RendezvousRouter;
import anet.crypto.NoiseHandshake;
import anet.crypto.SigningKey;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.packet.ByteReader;
import java.util.List;

/**
 * Serves the circuits that neighbours open to this node. It answers the handshake that makes this node a hop of another
 * node's chain, and passes JOIN and SEEK circuits to the {@link RendezvousRouter}.
 */
public final class Relay implements CircuitTable.Acceptor {
    /** A fifth of what RFC 8446 allows under one AES-GCM key. */
    public static final long MAX_REKEY_BYTES = 64L << 30;

    /** A handshake takes a worker some milliseconds. One neighbour gets at most half of what the others leave. */
    private static final int MAX_HANDSHAKES = 256;

    public final CoreModule.Context context;
    public final CircuitTable circuits;
    public final RendezvousRouter rendezvous;
    /** How much a chain of this node's channels may carry. */
    public final long rekeyBytes;

    final ProxyMemory proxyMemory;

    /** All hops decrypt their cells into this buffer. Each forwards or copies a cell before the next arrives. */
    final byte[] scratch = new byte[Circuit.CELL_DATA_BYTES + 1024];

    private final boolean relays;
    private int handshakes;

    public Relay(CoreModule.Context context, CircuitTable circuits, boolean relays, long proxyBytes, long rekeyBytes) {
        this.rekeyBytes = rekeyBytes;
        this.proxyMemory = new ProxyMemory(context, proxyBytes);
        this.context = context;
        this.circuits = circuits;
        this.relays = relays;
        this.rendezvous = new RendezvousRouter(context, circuits, relays);
    }

    @Override
    public void opened(Circuit circuit, int command, ByteReader body) {
        if (command == Circuit.JOIN) {
            rendezvous.onJoin(circuit, body);
        } else if (command == Circuit.SEEK) {
            rendezvous.onSeek(circuit, body);
        } else if (command == Circuit.CREATE && relays && handshakes + circuit.mux.handshakes < MAX_HANDSHAKES) {
            create(circuit, body.rest());
        } else {
            context.dropped("circuitRefused", 1);
            circuit.close();
        }
    }

    /**
     * Answers a hop's handshake. The layer's keys travel in its last message, which both ephemeral keys protect, so
     * they are forward secret.
     */
    private void create(Circuit circuit, byte[] first) {
        byte[] ephemeral = OnionLayer.random(context, 32);
        byte[] keys = OnionLayer.random(context, OnionLayer.KEYS_BYTES);
        SigningKey nodeKey = context.nodeKey();
        count(circuit, 1);
        context.offload(
                () -> {
                    NoiseHandshake handshake = new NoiseHandshake("NK", RelayHop.PROLOGUE, nodeKey, null, ephemeral);
                    handshake.read(first);
                    return handshake.write(keys);
                },
                second -> {
                    count(circuit, -1);
                    circuit.send(second);
                    new RelayHop(this, circuit, OnionLayer.of(keys, false)).start();
                },
                error -> {
                    count(circuit, -1);
                    context.dropped("badCell", 1);
                    circuit.close();
                });
    }

    private void count(Circuit circuit, int change) {
        handshakes += change;
        circuit.mux.handshakes += change;
    }

    /** A proxy on this node, for a chain of no relays. */
    public MessagePipe localProxy(String cluster, int service) {
        List<MessagePipe> ends = MessagePipe.pair(context);
        ends.get(1).receive(new Proxy(this, ends.get(1), cluster, service, true));
        return ends.get(0);
    }

    public void tellGone(Client client) {
        for (String module : List.of("query", "static")) {
            try {
                context.call(module, new ModuleRequest.Gone(client));
            } catch (AnetException notRunning) {
                context.log().debug("{}", notRunning.getMessage());
            }
        }
    }
}
