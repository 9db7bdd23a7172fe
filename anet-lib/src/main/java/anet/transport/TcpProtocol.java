package anet.transport;

import anet.base.AnetException;
import anet.base.Failure;
import anet.io.Sockets;
import anet.packet.Address;
import anet.packet.HostPort;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelPromise;
import io.netty.channel.EventLoop;
import io.netty.handler.proxy.Socks5ProxyHandler;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code tcp} connection protocol, which carries a link over TCP, directly or through a SOCKS5 proxy. */
public final class TcpProtocol extends InternetProtocol {
    @Option(
            names = "--socks",
            paramLabel = "HOST:PORT",
            description =
                    "Dial this peer through a SOCKS5 proxy, which resolves its name. For discovered peers too, give it to the handshake module.")
    private @Nullable String socks;

    private @Nullable String fallbackProxy;

    @Override
    public boolean fallBackOn(@Nullable String proxy) {
        fallbackProxy = proxy;
        return true;
    }

    @Override
    public String name() {
        return Address.TCP;
    }

    @Override
    public String summary() {
        return "Links over TCP; peerID is HOST:PORT.";
    }

    @Override
    public void checkArgs() throws AnetException {
        super.checkArgs();
        if (socks != null && listens()) {
            throw Failure.INVALID.because("--socks is for dialling, and does not go with --listen");
        } else if (socks != null) {
            checkDialable(socks);
        }
    }

    @Override
    public ChannelFuture dial(EventLoop loop, String address, ChannelHandler handler) {
        ChannelFuture registered = Sockets.tcpClient(loop).handler(handler).register();
        if (registered.cause() != null) {
            return registered;
        }
        Channel channel = registered.channel();
        ChannelPromise connected = channel.newPromise();
        String proxy = socks == null ? fallbackProxy : socks;
        if (proxy == null) {
            context.offload(
                    () -> resolve(address), resolved -> channel.connect(resolved, connected), connected::tryFailure);
        } else {
            context.offload(
                    () -> List.of(Sockets.resolve(proxy), unresolved(address)),
                    both -> {
                        channel.attr(REMOTE).set(both.get(1));
                        channel.pipeline().addFirst(new Socks5ProxyHandler(both.get(0)));
                        channel.connect(both.get(1), connected);
                    },
                    connected::tryFailure);
        }
        return connected;
    }

    private InetSocketAddress unresolved(String address) throws AnetException {
        HostPort parsed = HostPort.parse(address);
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(parsed.host());
        if (literal != null) {
            checkResolved(address, literal);
        }
        return InetSocketAddress.createUnresolved(parsed.host(), parsed.port());
    }

    @Override
    Channel bind(EventLoop loop, InetSocketAddress address, ChannelHandler handler) throws IOException {
        return Sockets.listenTcp(loop, address, handler);
    }
}
