package anet.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.io.Sockets;
import anet.module.ConnectionProtocol;
import anet.module.ModuleContext;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/**
 * The {@code unix} connection protocol, which carries a link over a Unix socket. An address is the socket's path,
 * relative to the home folder.
 */
public final class UnixProtocol implements ConnectionProtocol {
    @Option(names = "--listen", description = "Accept links on peerID instead of dialling it.")
    private boolean listen;

    private ModuleContext context;

    @Override
    public String name() {
        return "unix";
    }

    @Override
    public String summary() {
        return "Links over a Unix socket; peerID is its path.";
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
        if (address.isBlank()
                || address.endsWith("/")
                || address.indexOf(0) >= 0
                || address.getBytes(UTF_8).length > 200) {
            throw Failure.INVALID.because("'" + address + "' is not the path of a socket, of up to 200 bytes");
        }
    }

    private Path path(String address) {
        return context.home().folder().resolve(address).normalize();
    }

    @Override
    public Future<?> dial(EventLoop loop, String address, ChannelHandler handler) {
        try {
            return Sockets.dialUnix(loop, path(address), handler);
        } catch (IOException e) {
            return loop.newFailedFuture(e);
        }
    }

    @Override
    public Closeable listen(EventLoop loop, String address, ChannelHandler handler) throws IOException {
        Path socket = path(address);
        try {
            Sockets.removeStale(socket);
            Channel listener = Sockets.listenUnix(loop, socket, handler);
            return () -> {
                listener.close();
                Files.deleteIfExists(socket);
            };
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot listen on " + socket);
        }
    }

    @Override
    public List<String> advertised(String address) {
        return List.of(path(address).toString());
    }
}
