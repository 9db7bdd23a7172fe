package anet.core.twdt.chain;

import static java.util.Objects.requireNonNull;

import anet.core.twdt.circuit.Circuit;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.core.twdt.circuit.OutgoingMessage;
import anet.core.twdt.circuit.Padding;
import anet.core.twdt.directory.Descriptor;
import anet.core.twdt.relay.ChainMessage;
import anet.core.twdt.relay.Relay;
import anet.core.twdt.relay.RelayHop;
import anet.core.twdt.relay.StreamTable;
import anet.crypto.NoiseHandshake;
import anet.crypto.VerifyingKey;
import anet.module.CoreModule;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A chain of relays that this node builds in order to stay anonymous. The chain is extended one relay at a time, each
 * through the relays before it. It then carries messages to and from the last relay, the proxy.
 */
public final class ProxyChain {
    private static final int PING_TICKS = 5;
    private static final int SILENCE_TICKS = 15;

    interface Owner {
        void ready(ProxyChain chain);

        /** A message from the proxy that is neither a ping nor about a stream. */
        void received(ProxyChain chain, int kind, ByteReader in);

        void lost(ProxyChain chain);
    }

    public final List<Descriptor> relays;
    final StreamTable streams;
    private final CoreModule.Context context;
    private final Owner owner;
    /** The pipe to the farthest relay reached so far. */
    private @Nullable MessagePipe pipe;

    private int reached;
    private int silentTicks;
    private int ticks;
    private long carriedBytes;
    private boolean ready;

    /** Whether a {@link StandingChain} watches the way to the proxy, so that this sends no pings. */
    private boolean standing;

    private boolean ended;

    ProxyChain(CoreModule.Context context, List<Descriptor> relays, Owner owner) {
        this.context = context;
        this.relays = relays;
        this.owner = owner;
        this.streams = new StreamTable(context, message -> {
            carriedBytes += message.size();
            requireNonNull(pipe).send(message);
        });
    }

    void build(Relay local, String cluster, int service) {
        if (relays.isEmpty()) {
            reachedEnd(local.localProxy(cluster, service));
        } else {
            handshakeWithNext(first -> local.circuits
                    .to(cluster, relays.get(0).key().nodeId())
                    .map(mux -> mux.open(service, Circuit.CREATE, first))
                    .orElse(null));
        }
    }

    /** @param sendFirst sends the handshake's first message, and returns the pipe to that relay */
    private void handshakeWithNext(Function<byte[], @Nullable MessagePipe> sendFirst) {
        record Begun(NoiseHandshake handshake, byte[] first) {}
        byte[] ephemeral = OnionLayer.random(context, 32);
        VerifyingKey key = relays.get(reached).key();
        context.offload(
                () -> {
                    NoiseHandshake handshake = new NoiseHandshake("NK", RelayHop.PROLOGUE, null, key, ephemeral);
                    return new Begun(handshake, handshake.write(new byte[0]));
                },
                begun -> {
                    MessagePipe next = ended ? null : sendFirst.apply(begun.first);
                    if (next == null) {
                        fail();
                        return;
                    }
                    pipe = next;
                    next.receive(
                            second -> {
                                next.receive(early -> fail(), this::fail);
                                context.offload(
                                        () -> OnionLayer.of(begun.handshake.read(second.rest()), true),
                                        layer -> handshakeDone(next, layer),
                                        error -> fail());
                            },
                            this::fail);
                },
                error -> fail());
    }

    private void handshakeDone(MessagePipe sealed, OnionLayer layer) {
        if (ended) {
            return;
        }
        MessagePipe hop = layer.inside(sealed, context);
        silentTicks = 0;
        if (++reached == relays.size()) {
            reachedEnd(relays.get(reached - 1).isOld() ? hop : padded(hop));
            return;
        }
        hop.receive(early -> fail(), this::fail);
        handshakeWithNext(first -> {
            hop.send(new ByteWriter()
                    .u8(ChainMessage.EXTEND)
                    .raw(relays.get(reached).key().nodeId().toBytes())
                    .raw(first));
            return beyond(hop);
        });
    }

    private MessagePipe padded(MessagePipe toProxy) {
        toProxy.send(new ByteWriter().u8(ChainMessage.PAD));
        return Padding.inside(toProxy, context, Padding.SMALLEST_FORWARD);
    }

    /** Makes this a session of the node's standing chain, in place of building it. */
    void runInside(MessagePipe session) {
        standing = true;
        reachedEnd(session);
    }

    /** Hands the pipe to the proxy over to a {@link StandingChain}, which calls {@link #fail} when it breaks. */
    MessagePipe handOver() {
        standing = true;
        return requireNonNull(pipe);
    }

    /** Whether it is a session of the standing chain. */
    public boolean isStanding() {
        return standing;
    }

    /** The pipe to the relay after the one that {@code hop} leads to. */
    private MessagePipe beyond(MessagePipe hop) {
        MessagePipe onward = new MessagePipe(context) {
            @Override
            protected void transmit(OutgoingMessage message) {
                hop.send(ChainMessage.onward(message));
            }

            @Override
            protected void release() {
                hop.close();
            }
        };
        hop.receive(
                in -> {
                    if (in.u8() != ChainMessage.ONWARD) {
                        throw new MalformedException("a relay in the middle speaks for itself");
                    }
                    onward.deliver(in);
                },
                onward::lose);
        return onward;
    }

    private void reachedEnd(MessagePipe toProxy) {
        pipe = toProxy;
        toProxy.receive(this::received, this::fail);
        ready = true;
        owner.ready(this);
    }

    private void received(ByteReader in) {
        silentTicks = 0;
        carriedBytes += in.remaining();
        int kind = in.u8();
        if (kind != ChainMessage.PING && !streams.received(kind, in)) {
            owner.received(this, kind, in);
        }
    }

    public void send(ByteWriter message) {
        carriedBytes += message.size();
        requireNonNull(pipe).send(message);
    }

    List<NodeId> path() {
        return relays.stream().map(relay -> relay.key().nodeId()).toList();
    }

    /** The last relay, of a chain that has any. */
    NodeId proxy() {
        return relays.get(relays.size() - 1).key().nodeId();
    }

    boolean isReady() {
        return ready && !ended;
    }

    /** How many of the chain's relays have completed their handshakes. */
    int reached() {
        return reached;
    }

    /** @param maxBytes beyond this the chain ends, and its channels resume on another with new keys */
    void tick(long maxBytes) {
        if (standing) {
            return;
        }
        if (++silentTicks > (ready ? SILENCE_TICKS : PING_TICKS) || carriedBytes > maxBytes) {
            fail();
        } else if (isReady() && ++ticks % PING_TICKS == 0) {
            send(new ByteWriter().u8(ChainMessage.PING));
        }
    }

    void fail() {
        if (!ended) {
            close();
            owner.lost(this);
        }
    }

    void close() {
        ended = true;
        if (pipe != null) {
            pipe.close();
        }
        streams.lose();
    }
}
