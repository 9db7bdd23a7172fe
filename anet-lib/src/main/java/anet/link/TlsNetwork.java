package anet.link;

import anet.base.AnetException;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.LinkLoss;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import anet.packet.NodeId;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import java.io.Closeable;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The real {@link Network} of one cluster: it dials and accepts Netty channels, and secures each with the cluster's
 * TLS. An incoming connection is passed on to the node only once its peer has proved to be a member.
 */
public final class TlsNetwork implements Network {
    /**
     * The most incoming connections that may be in their handshake. When one more arrives, the oldest is dropped, so
     * that idle strangers cannot keep members out.
     */
    private static final int MAX_HANDSHAKES = 256;

    private static final Logger LOG = LoggerFactory.getLogger("link");

    private final EventLoop loop;
    private final SigningKey nodeKey;

    private final ModuleCatalog catalog;
    private final Set<TlsWire> handshaking = new LinkedHashSet<>();
    private ClusterTls tls;

    public TlsNetwork(EventLoop loop, SigningKey nodeKey, List<ClusterSecret> secrets, ModuleCatalog catalog)
            throws IOException {
        this.loop = loop;
        this.nodeKey = nodeKey;
        this.tls = new ClusterTls(secrets, nodeKey);
        this.catalog = catalog;
    }

    @Override
    public Wire dial(Protocols protocols, String address, Wire.Events events) {
        TlsWire wire = new TlsWire(this, protocols);
        wire.reportTo(events);
        ChannelHandler setUp = new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                wire.attach(channel, address);
            }
        };
        protocols.transport().dial(loop, address, setUp).addListener(dialled -> {
            if (!dialled.isSuccess()) {
                wire.fail(dialled.cause());
            }
        });
        return wire;
    }

    @Override
    public Closeable listen(Protocols protocols, String address, Function<Wire, Wire.Events> acceptor)
            throws IOException {
        return protocols.transport().listen(loop, address, new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                accept(channel, new TlsWire(TlsNetwork.this, protocols), acceptor);
            }
        });
    }

    @Override
    public void rekey(List<ClusterSecret> secrets) throws IOException {
        tls = new ClusterTls(secrets, nodeKey);
    }

    private void accept(Channel channel, TlsWire wire, Function<Wire, Wire.Events> acceptor) {
        if (handshaking.size() == MAX_HANDSHAKES) {
            TlsWire oldest = handshaking.iterator().next();
            handshaking.remove(oldest);
            oldest.fail(LinkLoss.of("no handshake yet, and " + MAX_HANDSHAKES + " newer connections are waiting"));
        }
        handshaking.add(wire);
        wire.reportTo(new Wire.Events() {
            @Override
            public void secured(NodeId peer, ClusterSecret shared) {
                handshaking.remove(wire);
                Wire.Events member = acceptor.apply(wire);
                wire.reportTo(member);
                member.secured(peer, shared);
            }

            @Override
            public void packet(Aep packet) {
                throw new IllegalStateException("a packet came before the link was secured");
            }

            @Override
            public void writable() {}

            @Override
            public void lost(LinkLoss loss) {
                handshaking.remove(wire);
                LOG.warn("refused a connection from {}: {}", wire.remote(), loss.reason());
            }
        });
        wire.attach(channel, null);
    }

    Formats formats() throws AnetException {
        return catalog.formats();
    }

    EventLoop loop() {
        return loop;
    }

    ClusterTls tls() {
        return tls;
    }

    /** Makes the decoder for a peer that sends with a different packet protocol from this end's. */
    PacketProtocol.Decoder decoder(String framing) throws AnetException {
        return framing.isEmpty()
                ? WholePackets.INSTANCE
                : catalog.create(PacketProtocol.class, framing, List.of()).newDecoder();
    }
}
