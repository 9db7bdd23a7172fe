package anet.core.twdt.relay;

import anet.core.twdt.circuit.Circuit;
import anet.core.twdt.circuit.CircuitMux;
import anet.core.twdt.circuit.Cover;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.core.twdt.circuit.OutgoingMessage;
import anet.core.twdt.circuit.Padding;
import anet.packet.ByteReader;
import anet.packet.NodeId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One hop of another node's chain, as its relay sees it. It removes or adds one onion layer and forwards the message,
 * knowing only the node before it and the node after it. The last hop acts as the chain's {@link Proxy}.
 */
public final class RelayHop implements MessagePipe.Receiver {
    public static final String PROLOGUE = "anet hop v1";

    private final Relay relay;
    private final Circuit circuit;
    private MessagePipe back;
    private boolean padded;
    private @Nullable Proxy proxy;
    private @Nullable MessagePipe onward;

    RelayHop(Relay relay, Circuit circuit, OnionLayer layer) {
        this.relay = relay;
        this.circuit = circuit;
        this.back = layer.inside(circuit, relay.context, relay.scratch);
    }

    void start() {
        back.receive(this);
    }

    @Override
    public void received(ByteReader in) {
        ByteReader whole = new ByteReader(in.view().array(), in.position());
        int kind = in.u8();
        if (kind == ChainMessage.ONWARD && onward != null) {
            onward.send(OutgoingMessage.of(in.view()));
        } else if (kind == ChainMessage.EXTEND && onward == null) {
            extend(NodeId.read(in), in.rest());
        } else if (kind == ChainMessage.PAD && onward == null && proxy == null && !padded) {
            padded = true;
            back = Padding.inside(back, relay.context, Padding.SMALLEST_BACKWARD);
            start();
        } else if (kind == ChainMessage.STAND && onward == null && proxy == null) {
            int rate = in.i32();
            new StandingProxy(relay, back, circuit.cluster(), circuit.service, rate == 0 ? null : new Cover(rate))
                    .start();
        } else {
            proxy = proxy == null ? new Proxy(relay, back, circuit.cluster(), circuit.service, false) : proxy;
            proxy.received(whole);
        }
    }

    private void extend(NodeId next, byte[] handshake) {
        Optional<CircuitMux> mux = relay.circuits.to(circuit.cluster(), next);
        if (mux.isEmpty()) {
            back.abort();
            return;
        }
        onward = mux.get().open(circuit.service, Circuit.CREATE, handshake);
        onward.receive(message -> back.send(ChainMessage.onward(OutgoingMessage.of(message.view()))), back::abort);
    }

    @Override
    public void closed() {
        if (onward != null) {
            onward.close();
        }
        if (proxy != null) {
            proxy.closed();
        }
    }
}
