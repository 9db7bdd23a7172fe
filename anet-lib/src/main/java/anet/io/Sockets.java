package anet.io;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.file.PrivateFiles;
import anet.config.ShortPath;
import anet.packet.HostPort;
import io.netty.bootstrap.AbstractBootstrap;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollDomainSocketChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.OptionalInt;

/**
 * Creates Netty event loops, and the TCP, UDP and Unix sockets that run on them. It uses epoll where that is available,
 * and NIO otherwise.
 */
public final class Sockets {
    private static final boolean EPOLL = Epoll.isAvailable();

    private static final int FILE_TYPE_BITS = 0xF000;
    private static final int SOCKET_TYPE = 0xC000;

    private Sockets() {}

    /** Creates a group with a single event loop. */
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

    /** Call on the event loop. The socket is bound when it returns. */
    public static Channel listenTcp(EventLoop loop, InetSocketAddress address, ChannelHandler child)
            throws IOException {
        ServerBootstrap server = new ServerBootstrap()
                .channel(EPOLL ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true);
        return bind(server.group(loop).childHandler(child), address);
    }

    /** Call on the event loop. The socket is bound when it returns. */
    public static Channel listenUnix(EventLoop loop, Path socket, ChannelHandler child) throws IOException {
        ServerBootstrap server = new ServerBootstrap()
                .channel(EPOLL ? EpollServerDomainSocketChannel.class : NioServerDomainSocketChannel.class);
        try (ShortPath name = ShortPath.to(socket)) {
            return bind(server.group(loop).childHandler(child), unixAddress(name));
        }
    }

    /** Whether the daemon was started to share its client socket with the socket's group. */
    public static boolean isSharedWithGroup() {
        return "1".equals(System.getenv("ANET_SOCKET_GROUP"));
    }

    /**
     * Listens on a Unix socket that only this user can open, and if wanted the group. The socket is bound in a private folder and then moved, so
     * it is never open to others.
     */
    public static Closeable listenPrivately(EventLoop loop, Path socket, boolean forGroup, ChannelHandler child)
            throws IOException {
        Path temporary = Files.createTempDirectory(PrivateFiles.parent(socket), ".socket")
                .resolve("new");
        try {
            removeStale(socket);
            Channel listener = listenUnix(loop, temporary, child);
            try {
                Files.setPosixFilePermissions(
                        temporary, PosixFilePermissions.fromString(forGroup && EPOLL ? "rw-rw----" : "rw-------"));
                Files.move(temporary, socket, StandardCopyOption.ATOMIC_MOVE);
            } catch (IOException e) {
                listener.close();
                throw e;
            }
            return () -> {
                listener.close();
                Files.deleteIfExists(socket);
            };
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot listen on " + socket);
        } finally {
            Files.deleteIfExists(temporary);
            Files.delete(PrivateFiles.parent(temporary));
        }
    }

    /** The user at the other end of a Unix socket. Only epoll can tell, so without it a socket is never opened to the group. */
    public static OptionalInt peerUser(Channel channel) throws IOException {
        return channel instanceof EpollDomainSocketChannel socket
                ? OptionalInt.of(socket.peerCredentials().uid())
                : OptionalInt.empty();
    }

    /** Removes a socket that a dead process has left, and refuses to touch anything else. */
    public static void removeStale(Path socket) throws IOException {
        if (!Files.exists(socket, NOFOLLOW_LINKS)) {
            return;
        }
        if (((int) Files.getAttribute(socket, "unix:mode", NOFOLLOW_LINKS) & FILE_TYPE_BITS) != SOCKET_TYPE) {
            throw Failure.FAILED.because("a file of that name exists");
        }
        try (ShortPath name = ShortPath.to(socket);
                SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            probe.configureBlocking(false);
            probe.connect(UnixDomainSocketAddress.of(name.path()));
        } catch (ConnectException nobodyThere) {
            Files.delete(socket);
            return;
        }
        throw Failure.FAILED.because("something listens there already");
    }

    /** Call on the event loop. */
    public static ChannelFuture dialUnix(EventLoop loop, Path socket, ChannelHandler handler) throws IOException {
        ChannelFuture registered = new Bootstrap()
                .group(loop)
                .channel(EPOLL ? EpollDomainSocketChannel.class : NioDomainSocketChannel.class)
                .handler(handler)
                .register();
        try (ShortPath name = ShortPath.to(socket)) {
            return registered.cause() != null
                    ? registered
                    : registered.channel().connect(unixAddress(name));
        }
    }

    private static SocketAddress unixAddress(ShortPath name) {
        return EPOLL ? new DomainSocketAddress(name.path().toString()) : UnixDomainSocketAddress.of(name.path());
    }

    /** Call on the event loop. The socket is bound when it returns. */
    public static Channel bindUdp(EventLoop loop, InetSocketAddress address, ChannelHandler handler)
            throws IOException {
        return bind(
                new Bootstrap()
                        .group(loop)
                        .channel(EPOLL ? EpollDatagramChannel.class : NioDatagramChannel.class)
                        .option(ChannelOption.SO_RCVBUF, 1 << 20)
                        .handler(handler),
                address);
    }

    /** Lets a busy socket be read in larger pieces than Netty's 64 KiB. An idle one still takes little. */
    public static void readUpTo(Channel channel, int maxBytes) {
        channel.config().setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(2048, 2048, maxBytes));
    }

    /** Resolves HOST:PORT. It may block. */
    public static InetSocketAddress resolve(String address) throws AnetException {
        HostPort parsed = HostPort.parse(address);
        InetSocketAddress resolved = new InetSocketAddress(parsed.host(), parsed.port());
        if (resolved.isUnresolved()) {
            throw Failure.FAILED.because("the host name '" + parsed.host() + "' is not known");
        }
        return resolved;
    }

    private static Channel bind(AbstractBootstrap<?, ?> server, SocketAddress address) throws IOException {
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
        if (root instanceof FileNotFoundException && root.getMessage() == null) {
            return "there is no such socket";
        }
        String words = AnetException.describe(root)
                .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "")
                .replaceFirst(": \\S*/\\S+$", "");
        return words.length() > 1 && Character.isLowerCase(words.charAt(1))
                ? Character.toLowerCase(words.charAt(0)) + words.substring(1)
                : words;
    }
}
