package anet.e2e;

import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.io.Sockets;
import anet.link.LinkTransforms;
import anet.link.Network;
import anet.link.TlsNetwork;
import anet.link.Wire;
import anet.loader.ModuleCatalog;
import anet.module.ConnectionProtocol;
import anet.module.LinkLoss;
import anet.packet.Aep;
import anet.packet.HostPort;
import anet.packet.NodeId;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.io.Closeable;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A member of a cluster that has its secret and real TLS, and then sends whatever bytes it likes. */
final class RawMember implements Wire.Events, Closeable {
    private final EventLoopGroup loops = Sockets.newLoop("raw-member");
    private final CompletableFuture<LinkLoss> loss = new CompletableFuture<>();
    private final byte[] bytes;
    private Channel channel;

    RawMember(ClusterSecret secret, HostPort target, byte[] bytes) throws IOException {
        this.bytes = bytes;
        Network network = new TlsNetwork(
                loops.next(), SigningKey.generate(new SecureRandom()), List.of(secret), ModuleCatalog.builtIn());
        ConnectionProtocol transport = new ConnectionProtocol() {
            @Override
            public String name() {
                return "raw";
            }

            @Override
            public String summary() {
                return "TCP whose channel the test can write to.";
            }

            @Override
            public boolean listens() {
                return false;
            }

            @Override
            public void checkAddress(String address) {}

            @Override
            public ChannelFuture dial(EventLoop loop, String address, ChannelHandler handler) {
                ChannelFuture dialled = Sockets.tcpClient(loop).handler(handler).connect(target.host(), target.port());
                channel = dialled.channel();
                return dialled;
            }

            @Override
            public Closeable listen(EventLoop loop, String address, ChannelHandler handler) {
                throw new UnsupportedOperationException();
            }

            @Override
            public List<String> advertised(String address) {
                return List.of();
            }
        };
        loops.execute(() ->
                network.dial(new Network.Protocols(transport, null, LinkTransforms.NONE), target.toString(), this));
    }

    /** Waits for the node to hang up. */
    void awaitLoss() {
        loss.orTimeout(Sandbox.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    }

    @Override
    public void secured(NodeId peer, ClusterSecret shared) {
        channel.writeAndFlush(Unpooled.wrappedBuffer(bytes));
    }

    @Override
    public void packet(Aep packet) {}

    @Override
    public void writable() {}

    @Override
    public void lost(LinkLoss reason) {
        loss.complete(reason);
    }

    @Override
    public void close() {
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
    }
}
