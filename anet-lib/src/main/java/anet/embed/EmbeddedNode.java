package anet.embed;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.ConnectionConfig;
import anet.config.Home;
import anet.node.Daemon;
import anet.node.home.StartOptions;
import anet.packet.Address;
import anet.sdk.AnetClient;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs a complete node inside this JVM, with no separate daemon process. Its home folder is like any other node's, so
 * {@code anetctl --home} reaches it too.
 */
public final class EmbeddedNode implements Closeable {
    private final Path home;
    private final Daemon daemon;

    private EmbeddedNode(Path home, Daemon daemon) {
        this.home = home;
        this.daemon = daemon;
    }

    /**
     * Starts the node of a home. A new home gets a cluster of its own, and listens on no address. To join another
     * cluster, pass an invite to {@link AnetClient#addPeer}.
     *
     * @throws AnetException with {@link Failure#REFUSED} if a node runs there already
     */
    public static EmbeddedNode start(Path home) throws AnetException {
        Home folder = new Home(home);
        try {
            return new EmbeddedNode(
                    home,
                    Daemon.start(
                            folder,
                            new StartOptions(
                                    null,
                                    !Files.exists(folder.config()),
                                    List.of(),
                                    List.of(),
                                    null,
                                    null,
                                    false,
                                    null)));
        } catch (IOException e) {
            throw AnetException.of(e);
        }
    }

    /** A new client of this node, which the caller closes. */
    public AnetClient connect() throws AnetException {
        return AnetClient.connect(home);
    }

    /**
     * Listens on an address for links from the first cluster's members, until the node stops.
     *
     * @param address such as {@code 0.0.0.0:7461}, {@code quic://0.0.0.0:7461}, or {@code local://NAME} for this JVM
     */
    public void listen(String address) throws IOException {
        try (AnetClient client = connect()) {
            client.configuration()
                    .add(
                            "/ANet/Cluster[1]/HandshakeProtocol",
                            ConnectionConfig.xml(Address.parse(address), List.of("--listen")),
                            false);
        }
    }

    /** Stops the node, and returns once its store is closed. */
    @Override
    public void close() throws IOException {
        daemon.close();
    }
}
