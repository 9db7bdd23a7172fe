package anet.core.twdt;

import anet.packet.ByteReader;
import anet.packet.NodeId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A relay's part of somebody's chain. It knows the node before it and the node after it, or is the chain's proxy. */
final class Hop implements Pipe.Receiver {
    static final String PROLOGUE = "anet hop v1";

    private final Relay relay;
    private final Circuit circuit;
    private final Pipe back;
    private final Proxy proxy;
    private @Nullable Pipe onward;

    Hop(Relay relay, Circuit circuit, Layer layer) {
        this.relay = relay;
        this.circuit = circuit;
        this.back = layer.inside(circuit, relay.context, relay.room);
        this.proxy = new Proxy(relay, back, circuit.cluster(), circuit.service);
    }

    void start() {
        back.receive(this);
    }

    @Override
    public void received(ByteReader in) {
        ByteReader whole = new ByteReader(in.view().array(), in.position());
        int kind = in.u8();
        if (kind == ChainMessage.ONWARD && onward != null) {
            onward.send(Payload.of(in.view()));
        } else if (kind == ChainMessage.EXTEND && onward == null) {
            extend(NodeId.read(in), in.rest());
        } else {
            proxy.received(whole);
        }
    }

    private void extend(NodeId next, byte[] handshake) {
        Optional<Trunk> trunk = relay.circuits.to(circuit.cluster(), next);
        if (trunk.isEmpty()) {
            back.abort();
            return;
        }
        onward = trunk.get().open(circuit.service, Circuit.CREATE, handshake);
        onward.receive(message -> back.send(ChainMessage.onward(Payload.of(message.view()))), back::abort);
    }

    @Override
    public void closed() {
        if (onward != null) {
            onward.close();
        }
        proxy.closed();
    }
}
