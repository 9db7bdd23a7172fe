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

/** What a node does for other people's chains. */
public final class Relay implements CircuitTable.Acceptor {
    /** Each takes a worker some milliseconds. One neighbour gets at most half of what the others leave. */
    private static final int MAX_HANDSHAKES = 256;

    public final CoreModule.Context context;
    public final CircuitTable circuits;
    public final RendezvousRouter rendezvous;
    final ProxyMemory load;

    /** Every hop opens its cells here, and has passed one on or copied it before the next comes. */
    final byte[] room = new byte[Circuit.CELL_DATA_BYTES + 1024];

    private final boolean willing;
    private int handshakes;

    public Relay(CoreModule.Context context, CircuitTable circuits, boolean willing, long proxyBytes) {
        this.load = new ProxyMemory(context, proxyBytes);
        this.context = context;
        this.circuits = circuits;
        this.willing = willing;
        this.rendezvous = new RendezvousRouter(context, circuits, willing);
    }

    @Override
    public void opened(Circuit circuit, int command, ByteReader body) {
        if (command == Circuit.JOIN) {
            rendezvous.joined(circuit, body);
        } else if (command == Circuit.SEEK) {
            rendezvous.sought(circuit, body);
        } else if (command == Circuit.CREATE && willing && handshakes + circuit.mux.handshakes < MAX_HANDSHAKES) {
            create(circuit, body.rest());
        } else {
            context.dropped("circuitRefused", 1);
            circuit.close();
        }
    }

    /** The keys travel in the handshake's last message, which both ephemeral keys protect: so they are forward secret. */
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
        ends.get(1).receive(new Proxy(this, ends.get(1), cluster, service));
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
