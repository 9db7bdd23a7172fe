package anet.io;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.ShortPath;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;

/** Makes channels that fit the loop. */
public final class Sockets {
    private static final boolean EPOLL = Epoll.isAvailable();

    private Sockets() {}

    /** A group of one loop. */
    public static EventLoopGroup newLoop(String name) {
        return new MultiThreadIoEventLoopGroup(
                1, new DefaultThreadFactory(name), EPOLL ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    }

    public static String implementation() {
        return EPOLL ? "epoll" : "nio";
    }

    public static Bootstrap tcpClient(EventLoop loop) {
        return new Bootstrap().group(loop).channel(EPOLL ? EpollSocketChannel.class : NioSocketChannel.class);
    }

    /** Call on the loop. The socket is bound when it returns. */
    public static Channel listenTcp(EventLoop loop, InetSocketAddress address, ChannelHandler child)
            throws IOException {
        ServerBootstrap server = new ServerBootstrap()
                .channel(EPOLL ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true);
        return bind(server.group(loop).childHandler(child), address);
    }

    /** Call on the loop. The socket is bound when it returns. */
    public static Channel listenUnix(EventLoop loop, Path socket, ChannelHandler child) throws IOException {
        ServerBootstrap server = new ServerBootstrap()
                .channel(EPOLL ? EpollServerDomainSocketChannel.class : NioServerDomainSocketChannel.class);
        try (ShortPath name = ShortPath.to(socket)) {
            return bind(
                    server.group(loop).childHandler(child),
                    EPOLL ? new DomainSocketAddress(name.path().toString()) : UnixDomainSocketAddress.of(name.path()));
        }
    }

    private static Channel bind(ServerBootstrap server, SocketAddress address) throws IOException {
        ChannelFuture step = server.register();
        if (step.cause() == null) {
            step = step.channel().bind(address);
        }
        if (step.cause() != null) {
            step.channel().close();
            throw Failure.FAILED.because(explain(step.cause()));
        }
        return step.channel();
    }

    /** The system's words for a socket error, without the name of the call or the address. */
    public static String explain(Throwable error) {
        Throwable root = error;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String words = AnetException.describe(root)
                .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "")
                .replaceFirst(": \\S*/\\S+$", "");
        return words.length() > 1 && Character.isLowerCase(words.charAt(1))
                ? Character.toLowerCase(words.charAt(0)) + words.substring(1)
                : words;
    }
}
