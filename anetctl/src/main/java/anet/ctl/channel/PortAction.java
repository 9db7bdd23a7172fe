package anet.ctl.channel;

import anet.base.AnetException;
import anet.cli.Program;
import anet.config.KeyRing;
import anet.ctl.command.Background;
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

    abstract void serve(Socket socket, ChannelService channels) throws IOException;

    private HostPort bind() throws AnetException {
        return HostPort.parse(port.contains(":") ? port : "127.0.0.1:" + port);
    }

    @Override
    protected void check() throws IOException {
        super.check();
        bind();
    }

    @Override
    protected final int run(Program program, AnetClient client) throws IOException {
        ChannelService channels = register(client).channels();
        if (key != null) {
            new KeyRing(program.home()).get(key);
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
            // No event is expected: nextEvent only serves to end the command when the connection to the daemon ends.
            Futures.await(CompletableFuture.anyOf(
                    Background.run(client::nextEvent), Background.run(() -> acceptAll(server, channels, program))));
        }
        return 0;
    }

    private void acceptAll(ServerSocket server, ChannelService channels, Program program) throws IOException {
        Semaphore permits = new Semaphore(MAX_CONNECTIONS);
        while (true) {
            permits.acquireUninterruptibly();
            Socket socket = server.accept();
            Background.run(() -> {
                try (socket) {
                    serve(socket, channels);
                } catch (IOException e) {
                    program.warn("a connection from port " + socket.getPort() + ": " + AnetException.describe(e));
                } finally {
                    permits.release();
                }
            });
        }
    }
}
