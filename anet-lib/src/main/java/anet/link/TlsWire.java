package anet.link;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Units;
import anet.io.Sockets;
import anet.module.Connection;
import anet.module.ConnectionProtocol;
import anet.module.LinkLoss;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import anet.packet.FormatTag;
import anet.packet.HostPort;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.local.LocalAddress;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Wire} on a Netty channel, and the last handler of that channel's pipeline. It sets up TLS, exchanges {@link
 * Preamble}s, and then reads and writes packets. Queued packets are written and flushed together, once per pass of the
 * event loop.
 */
final class TlsWire extends ByteToMessageDecoder implements Wire {
    static final Duration HANDSHAKE_DEADLINE = Duration.ofSeconds(10);
    private static final int WRITE_BYTES = 128 << 10;
    private static final int READ_BYTES = 256 << 10;
    /**
     * The link is dropped when its queues take more than this. Modules stop sending well before; only replies to a peer
     * that asks and never reads can pile up so far.
     */
    private static final long MAX_QUEUED_BYTES = 16 << 20;

    /** What a queued packet takes in memory beyond its bytes. */
    private static final int PACKET_OVERHEAD_BYTES = 48;

    /** How much a peer may send before it has proved to be a member. */
    private static final int MAX_UNAUTHENTICATED_BYTES = 64 << 10;

    /** How much a member may send before its link opens. */
    private static final int MAX_HANDSHAKE_BYTES = 256 << 10;

    private final TlsNetwork network;
    private final ClusterTls credentials;
    private final PacketProtocol framing;
    private final ByteCounter counter = new ByteCounter(MAX_UNAUTHENTICATED_BYTES);
    private final OutputLanes lanes;
    private final Runnable flushTask = this::flushLanes;
    private @Nullable Events events;
    private @Nullable Channel channel;
    private @Nullable SslHandler tls;
    private PacketProtocol.@Nullable Decoder decoder;
    /** The transforms that this end wants; after the preambles, those that both ends agreed on. */
    private LinkTransforms transforms;

    private String remote = "";
    private int version;
    private boolean flushScheduled;
    private boolean writableEventWanted;
    private boolean ended;

    TlsWire(TlsNetwork network, Network.Protocols protocols) {
        this.network = network;
        this.credentials = network.tls();
        this.framing = Objects.requireNonNullElse(protocols.framing(), WholePackets.INSTANCE);
        this.transforms = protocols.transforms();
        this.lanes = new OutputLanes(this.framing);
    }

    void reportTo(Events listener) {
        events = listener;
    }

    /** @param dialled the address, or null on an accepted channel */
    void attach(Channel attached, @Nullable String dialled) {
        if (ended) {
            attached.close();
            return;
        }
        channel = attached;
        remote = dialled != null ? dialled : describe(peerAddress(attached));
        tls = credentials.newHandler(dialled != null, attached.alloc());
        attached.config().setWriteBufferWaterMark(new WriteBufferWaterMark(WRITE_BYTES, 2 * WRITE_BYTES));
        Sockets.readUpTo(attached, READ_BYTES);
        framing.wrap(attached.pipeline().addLast(counter), dialled);
        attached.pipeline().addLast(tls, this);
        Future<?> deadline = attached.eventLoop()
                .schedule(
                        () -> {
                            if (decoder == null) {
                                fail(LinkLoss.of("no handshake within " + Units.formatDuration(HANDSHAKE_DEADLINE)));
                            }
                        },
                        HANDSHAKE_DEADLINE.toMillis(),
                        TimeUnit.MILLISECONDS);
        attached.closeFuture().addListener(closed -> deadline.cancel(false));
    }

    private static @Nullable SocketAddress peerAddress(Channel channel) {
        SocketAddress told = channel.attr(ConnectionProtocol.REMOTE).get();
        return told == null ? channel.remoteAddress() : told;
    }

    private static String describe(@Nullable SocketAddress address) {
        return address instanceof InetSocketAddress internet
                ? new HostPort(internet.getHostString(), internet.getPort()).toString()
                : Objects.toString(address, "").isEmpty() ? "this machine" : String.valueOf(address);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) throws AnetException {
        if (event instanceof SslHandshakeCompletionEvent handshake) {
            if (handshake.isSuccess()) {
                context.writeAndFlush(Unpooled.wrappedBuffer(credentials.preamble(
                        framing.name(), transforms.tags(), LinkTransforms.possible(network.formats()))));
            } else {
                fail(handshake.cause());
            }
        }
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> unused)
            throws IOException, CertificateException {
        if (decoder == null && !ended) {
            Certificate[] chain = requireNonNull(tls).engine().getSession().getPeerCertificates();
            Preamble preamble = Preamble.read(in, chain[0].getPublicKey());
            if (preamble == null) {
                return;
            }
            version = preamble.version();
            transforms = transforms.agree(preamble, network.formats());
            decoder = transforms.wrapDecoder(
                    preamble.framing().equals(framing.name())
                            ? framing.newDecoder()
                            : network.decoder(preamble.framing()));
            counter.allowedBytes = MAX_HANDSHAKE_BYTES;
            requireNonNull(events).secured(preamble.node(), credentials.provenBy(chain));
        }
        while (!ended) {
            Aep packet = requireNonNull(decoder).read(in);
            if (packet == null) {
                return;
            }
            requireNonNull(events).packet(packet);
        }
        in.skipBytes(in.readableBytes());
    }

    @Override
    public void opened() {
        counter.allowedBytes = Long.MAX_VALUE;
    }

    @Override
    public void send(Connection.Lane lane, Aep packet) {
        lanes.add(lane, packet);
        if (!flushScheduled) {
            flushScheduled = true;
            network.loop().execute(flushTask);
        }
    }

    @Override
    public boolean writable(Connection.Lane lane) {
        boolean writable = lanes.writable(lane);
        writableEventWanted |= !writable;
        return writable;
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (context.channel().isWritable() && !flushScheduled) {
            flushScheduled = true;
            network.loop().execute(flushTask);
        }
    }

    private void flushLanes() {
        flushScheduled = false;
        Channel out = requireNonNull(channel);
        long before = lanes.bytes();
        while (!ended && lanes.bytes() > 0 && out.isWritable()) {
            write(out, WRITE_BYTES);
        }
        if (lanes.bytes() + (long) PACKET_OVERHEAD_BYTES * lanes.packets() > MAX_QUEUED_BYTES) {
            fail(LinkLoss.of("it does not read: " + Units.formatSize(lanes.bytes()) + " are waiting"));
        } else if (!ended && writableEventWanted && lanes.bytes() < before) {
            writableEventWanted = false;
            requireNonNull(events).writable();
        }
    }

    private void write(Channel out, int enoughBytes) {
        ByteBuf buffer = out.alloc().directBuffer((int) Math.min(lanes.bytes() * 9 / 8 + 16, 2L * WRITE_BYTES));
        try {
            lanes.drain(buffer, enoughBytes);
            buffer = transforms.encode(buffer);
        } catch (IOException | RuntimeException e) {
            buffer.release();
            fail(e);
            return;
        }
        out.writeAndFlush(buffer, out.voidPromise());
    }

    @Override
    public void close() {
        if (!ended && channel != null) {
            ended = true;
            if (lanes.bytes() > 0) {
                write(channel, 0);
            }
            channel.close();
        }
        ended = true;
    }

    @Override
    public void abort() {
        ended = true;
        if (channel != null && channel.isOpen()) {
            channel.config().setOption(ChannelOption.SO_LINGER, 0);
            // Close from the head of the pipeline, so that TLS does not wait to send its close_notify.
            ChannelHandlerContext head = channel.pipeline().context(counter);
            if (head != null) {
                head.close();
            }
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        fail(cause);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) throws Exception {
        super.channelInactive(context);
        fail(LinkErrors.closed(decoder != null));
    }

    void fail(Throwable cause) {
        fail(LinkErrors.explain(cause, decoder != null));
    }

    void fail(LinkLoss loss) {
        if (ended) {
            return;
        }
        ended = true;
        // Deferred, so that TLS can send its alert first, and no caller of this wire is re-entered.
        network.loop().execute(() -> {
            if (channel != null) {
                channel.close();
            }
            requireNonNull(events).lost(loss);
        });
    }

    @Override
    public int version() {
        return version;
    }

    @Override
    public long bytesIn() {
        return counter.bytesIn;
    }

    @Override
    public long bytesOut() {
        return counter.bytesOut;
    }

    @Override
    public long queuedBytes() {
        return lanes.bytes();
    }

    @Override
    public String remote() {
        return remote;
    }

    @Override
    public boolean sameMachine() {
        SocketAddress address = channel == null ? null : peerAddress(channel);
        return address instanceof InetSocketAddress internet
                ? !internet.isUnresolved() && internet.getAddress().isLoopbackAddress()
                : address instanceof DomainSocketAddress
                        || address instanceof UnixDomainSocketAddress
                        || address instanceof LocalAddress;
    }

    @Override
    public List<FormatTag> transforms() {
        return transforms.tags();
    }

    @Override
    public int queuedPackets() {
        return lanes.packets();
    }
}
