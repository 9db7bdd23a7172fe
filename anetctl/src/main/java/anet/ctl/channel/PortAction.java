package anet.ctl.channel;

import anet.base.AnetException;
import anet.cli.Program;
import anet.ctl.command.Background;
import anet.ctl.command.ReconnectOption;
import anet.folder.PublicKeys;
import anet.packet.HostPort;
import anet.sdk.AnetClient;
import anet.sdk.ChannelService;
import anet.sdk.Futures;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/**
 * The base class of {@code anetctl twdt forward} and {@code twdt socks}, which listen on a local TCP port and open a
 * channel for each connection.
 */
abstract class PortAction extends OpeningAction {
    private static final int MAX_CONNECTIONS = 256;

    @Parameters(
            index = "0",
            paramLabel = "[BIND:]PORT",
            description =
                    "Where to listen: on loopback unless BIND says otherwise. Port 0 picks one, and prints it on stderr.")
    private String port = "";

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    /** Complete while there is a connection to the daemon. A local connection that comes meanwhile waits for it. */
    private volatile CompletableFuture<ChannelService> channels = new CompletableFuture<>();

    private CompletableFuture<Void> accepting = new CompletableFuture<>();

    abstract void serve(Socket socket, ChannelService channels) throws IOException;

    private HostPort bind() throws AnetException {
        return HostPort.parse(port.contains(":") ? port : "127.0.0.1:" + port);
    }

    @Override
    protected void check() throws IOException {
        super.check();
        bind();
    }

    /** The port stays open while the daemon restarts. */
    @Override
    protected final int connectAndRun(Program program) throws IOException {
        if (!reconnect.given) {
            // Without a daemon, it fails before the port is opened.
            context().connect().close();
        }
        if (key != null) {
            new PublicKeys(program.home()).ofKey(key);
        }
        try (ServerSocket server = new ServerSocket()) {
            try {
                server.bind(new InetSocketAddress(bind().host(), bind().port()), MAX_CONNECTIONS);
            } catch (IOException e) {
                throw AnetException.of(e).about("cannot listen on " + bind());
            }
            if (bind().port() == 0) {
                program.stderr().println(new HostPort(bind().host(), server.getLocalPort()));
            }
            accepting = Background.run(() -> acceptAll(server, program));
            return super.connectAndRun(program);
        }
    }

    @Override
    protected final int run(Program program, AnetClient client) throws IOException {
        channels.complete(register(client).channels());
        try {
            // No event is expected: nextEvent only serves to end the run when the connection to the daemon ends.
            Futures.await(CompletableFuture.anyOf(Background.run(client::nextEvent), accepting));
        } finally {
            channels = new CompletableFuture<>();
        }
        return 0;
    }

    private void acceptAll(ServerSocket server, Program program) throws IOException {
        Semaphore permits = new Semaphore(MAX_CONNECTIONS);
        while (true) {
            permits.acquireUninterruptibly();
            Socket socket = server.accept();
            Background.run(() -> {
                try (socket) {
                    serve(socket, Futures.await(channels, timeout));
                } catch (IOException e) {
                    program.warn("a connection from port " + socket.getPort() + ": " + AnetException.describe(e));
                } finally {
                    permits.release();
                }
            });
        }
    }
}
