package anet.io;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.ExitRule;
import anet.module.OutsideSocket;
import anet.packet.HostPort;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The TCP connection that an exit node makes to a target outside the mesh, on behalf of a channel. It also resolves the
 * target, and checks its addresses against the exit's rules.
 */
public final class TcpExit extends ChannelInboundHandlerAdapter implements OutsideSocket {
    private static final int CONNECT_MILLIS = 10_000;

    private final Events events;
    private @Nullable Channel channel;
    private boolean inputEnded;
    private boolean ended;

    private TcpExit(Events events) {
        this.events = events;
    }

    /** Resolves the target, and keeps the addresses that a rule allows. It blocks. */
    public static List<InetSocketAddress> resolve(HostPort target, List<ExitRule> rules) throws AnetException {
        // The port is checked first, so that a request for a forbidden port cannot make the exit look up a name.
        if (rules.stream().anyMatch(rule -> rule.firstPort() <= target.port() && target.port() <= rule.lastPort())) {
            try {
                List<InetSocketAddress> allowed = Arrays.stream(InetAddress.getAllByName(target.host()))
                        .filter(address -> rules.stream().anyMatch(rule -> rule.allows(address, target.port())))
                        .map(address -> new InetSocketAddress(address, target.port()))
                        .toList();
                if (!allowed.isEmpty()) {
                    return allowed;
                }
            } catch (UnknownHostException e) {
                throw Failure.NOT_FOUND.because("the exit does not know the host name '" + target.host() + "'");
            }
        }
        throw Failure.REFUSED.because("the exit does not allow " + target);
    }

    /** Dials the addresses in turn until one connects. The host name is not resolved a second time. */
    public static void dial(EventLoop loop, List<InetSocketAddress> addresses, Events events) {
        TcpExit exit = new TcpExit(events);
        ChannelFuture connecting = Sockets.tcpClient(loop)
                .option(ChannelOption.AUTO_READ, false)
                .option(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
                .handler(exit)
                .connect(addresses.get(0));
        connecting.addListener(done -> {
            if (done.isSuccess()) {
                exit.channel = connecting.channel();
                events.connected(exit);
            } else if (addresses.size() > 1) {
                dial(loop, addresses.subList(1, addresses.size()), events);
            } else {
                events.failed(Failure.FAILED.because("the exit cannot connect: " + Sockets.explain(done.cause())));
            }
        });
    }

    @Override
    public void read() {
        // Netty has taken a socket off its epoll set once both directions have ended, and fails to put it back.
        if (!inputEnded) {
            requireNonNull(channel).read();
        }
    }

    @Override
    public void write(byte[] bytes, Runnable written) {
        Channel open = requireNonNull(channel);
        (bytes.length == 0
                        ? ((DuplexChannel) open).shutdownOutput()
                        : open.writeAndFlush(Unpooled.wrappedBuffer(bytes)))
                .addListener(done -> {
                    if (done.isSuccess() || (bytes.length == 0 && inputEnded)) {
                        written.run();
                    } else {
                        fail(done.cause());
                    }
                });
    }

    @Override
    public void close(boolean reset) {
        ended = true;
        Channel open = requireNonNull(channel);
        if (reset && open.isOpen()) {
            open.config().setOption(ChannelOption.SO_LINGER, 0);
        }
        open.close();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf buffer = (ByteBuf) message;
        byte[] bytes = ByteBufUtil.getBytes(buffer);
        buffer.release();
        if (!ended && bytes.length > 0) {
            events.received(bytes);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent && !ended) {
            inputEnded = true;
            events.received(new byte[0]);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        fail(cause);
    }

    private void fail(Throwable cause) {
        if (!ended && channel != null) {
            close(true);
            events.failed(Failure.FAILED.because("the exit lost its connection: " + Sockets.explain(cause)));
        }
    }
}
