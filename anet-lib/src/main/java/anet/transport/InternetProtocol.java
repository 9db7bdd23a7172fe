package anet.transport;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.io.Sockets;
import anet.module.ConnectionProtocol;
import anet.module.ModuleContext;
import anet.packet.Address;
import anet.packet.AddressScope;
import anet.packet.HostPort;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/**
 * The base class of the TCP and QUIC connection protocols, which handles listening and advertised addresses. An address
 * is {@code HOST:PORT}, and a host name is resolved again at each dial.
 */
abstract class InternetProtocol implements ConnectionProtocol {
    @Option(names = "--listen", description = "Accept links on peerID instead of dialling it.")
    private boolean listen;

    @Option(
            names = "--advertise",
            paramLabel = "HOST:PORT",
            description = "What peers should dial, where that is not the listening address; may be repeated.")
    private List<String> advertise = new ArrayList<>();

    ModuleContext context;
    private int boundPort;
    private boolean discovered;

    abstract Channel bind(EventLoop loop, InetSocketAddress address, ChannelHandler handler) throws IOException;

    @Override
    public void checkArgs() throws AnetException {
        if (!listen && !advertise.isEmpty()) {
            throw Failure.INVALID.because("--advertise needs --listen");
        }
        for (String address : advertise) {
            checkDialable(address);
        }
    }

    @Initializer
    @Override
    public void start(ModuleContext given) {
        context = given;
    }

    @Override
    public boolean listens() {
        return listen;
    }

    @Override
    public void checkAddress(String address) throws AnetException {
        if (listen) {
            HostPort.parse(address);
        } else {
            checkDialable(address);
        }
    }

    @Override
    public void forDiscovered() {
        discovered = true;
    }

    /** It blocks. */
    InetSocketAddress resolve(String address) throws AnetException {
        InetSocketAddress resolved = Sockets.resolve(address);
        checkResolved(address, resolved.getAddress());
        return resolved;
    }

    /** A plain loopback address is taken only from a peer on this machine. No other may lead here, or to a link-local service. */
    void checkResolved(String address, InetAddress resolved) throws AnetException {
        if (discovered
                && AddressScope.isLocal(resolved)
                && !Address.parse(address).isLoopback()) {
            throw Failure.REFUSED.because("a peer told the address " + address + ", which is not another machine's");
        }
    }

    static void checkDialable(String address) throws AnetException {
        HostPort parsed = HostPort.parse(address);
        if (parsed.port() == 0 || isWildcard(parsed)) {
            throw Failure.INVALID.because(
                    "'" + address + "' cannot be dialled", "name one machine, and a port from 1 up");
        }
    }

    private static boolean isWildcard(HostPort address) {
        return address.host().matches("[0.:]+");
    }

    @Override
    public Closeable listen(EventLoop loop, String address, ChannelHandler handler) throws IOException {
        try {
            Channel listener = bind(loop, Sockets.resolve(address), handler);
            boundPort = ((InetSocketAddress) listener.localAddress()).getPort();
            return listener::close;
        } catch (AnetException e) {
            throw Failure.FAILED.because(
                    "cannot listen on " + address + ": " + e.getMessage(),
                    "choose another address with --listen HOST:PORT; port 0 picks a free one");
        }
    }

    @Override
    public List<String> advertised(String address) throws IOException {
        if (!advertise.isEmpty()) {
            return advertise;
        }
        HostPort configured = HostPort.parse(address);
        int port = configured.port() == 0 ? boundPort : configured.port();
        List<String> hosts =
                isWildcard(configured) ? machineAddresses(configured.host().contains(":")) : List.of(configured.host());
        return hosts.stream().map(host -> new HostPort(host, port).toString()).toList();
    }

    private static List<String> machineAddresses(boolean withIpv6) throws SocketException {
        List<String> hosts = new ArrayList<>();
        for (NetworkInterface device : NetworkInterface.networkInterfaces().toList()) {
            if (device.isUp() && !device.isLoopback()) {
                device.inetAddresses()
                        .filter(address ->
                                !address.isLinkLocalAddress() && (withIpv6 || address instanceof Inet4Address))
                        .forEach(address -> hosts.add(address.getHostAddress().replaceFirst("%.*", "")));
            }
        }
        return hosts.isEmpty() ? List.of("127.0.0.1") : hosts;
    }
}
