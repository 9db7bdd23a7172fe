package anet.node.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.ClusterConfig;
import anet.config.ConfigFile;
import anet.config.ConnectionConfig;
import anet.config.Home;
import anet.config.ModuleConfig;
import anet.config.NodeConfig;
import anet.config.ShellWords;
import anet.crypto.Invite;
import anet.io.Sockets;
import anet.loader.ModuleCatalog;
import anet.packet.Address;
import anet.packet.HostPort;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Creates the files of a new home folder, or applies {@link StartOptions} to an existing one. The changes to the
 * configuration, and a secret taken from an invite, can be undone through {@link #changes}.
 */
public final class HomeSetup {
    private static final HostPort DEFAULT_LISTEN = new HostPort("127.0.0.1", 7461);
    private static final String ADVERTISE = "--advertise";
    private static final String NO_DISCOVERY = "--no-discovery";
    /** Below the kernel's range for outgoing connections, one of which could take the port while the node is down. */
    private static final int FIRST_FREE_PORT = 10_000;

    private static final int LAST_FREE_PORT = 32_767;

    public final UndoableWrites changes = new UndoableWrites();
    /** The invites that named an address or a secret which the home did not have. */
    public final List<Invite> newInvites = new ArrayList<>();

    private final List<String> warnings = new ArrayList<>();
    private final Home home;
    private final StartOptions options;
    private ConfigFile file;

    public HomeSetup(Home home, StartOptions options) throws IOException {
        this.home = home;
        this.options = options;
        this.file = Files.exists(home.config())
                ? ConfigFile.read(home.config())
                : ConfigFile.parse(
                        new String(resource("anet.xml"), UTF_8), home.config().toString());
    }

    public CheckedConfig write(ModuleCatalog catalog) throws IOException {
        boolean fresh = !Files.exists(home.config());
        HostPort listen = options.listen() == null && fresh ? DEFAULT_LISTEN : options.listen();
        if (options.noListen()) {
            file = ConnectionEdits.remove(file, "", ConnectionEdits::listens);
        } else if (listen != null) {
            listenOn(listen);
        }
        if (options.name() != null) {
            file = file.set(file.root(), "name", options.name());
        }
        advertise();
        discovery();
        if (options.socks() != null) {
            replaceOption(
                    cluster().handshake(), "--socks", options.socks().isEmpty() ? List.of() : List.of(options.socks()));
        }
        join(catalog);
        NodeConfig config = NodeConfig.of(file);
        CheckedConfig checked = ConfigCheck.check(config, catalog);
        SecretFiles secrets = new SecretFiles(home);
        secrets.nodeKey();
        for (ClusterConfig cluster : config.clusters()) {
            secrets.cluster(cluster.name());
        }
        if (options.lock()) {
            new LockFiles(home, cluster().name())
                    .lockNewCluster(config.name(), changes)
                    .map(LockFiles::recoveryAdvice)
                    .ifPresent(warnings::add);
        }
        if (fresh) {
            changes.write(home.folder().resolve("anet.dtd"), resource("anet.dtd"));
        }
        changes.write(home.config(), file.toBytes());
        return checked;
    }

    public List<String> warnings() throws AnetException {
        return Stream.concat(warnings.stream(), starWarning().stream()).toList();
    }

    /** Nodes that join another machine and listen on loopback only form a star, which falls apart without that machine. */
    private List<String> starWarning() throws AnetException {
        boolean remote = newInvites.stream()
                .flatMap(invite -> invite.addresses().stream())
                .anyMatch(address -> !address.isLoopback());
        List<ConnectionConfig> listeners = cluster().connections().stream()
                .filter(ConnectionEdits::listens)
                .toList();
        boolean unreachable = !listeners.isEmpty()
                && listeners.stream()
                        .allMatch(listener -> listener.address().isLoopback()
                                && listener.transport().args().stream().noneMatch(word -> word.startsWith(ADVERTISE)));
        return remote && unreachable && options.listen() == null
                ? List.of(
                        "this node listens on loopback only, so no other machine can link to it, and it is cut off when those that it dials stop; give --listen 0.0.0.0:7461, or --no-listen if that is meant")
                : List.of();
    }

    private ClusterConfig cluster() throws AnetException {
        return NodeConfig.of(file).cluster("");
    }

    private Optional<ConnectionConfig> listener() throws AnetException {
        return cluster().connections().stream()
                .filter(connection -> ConnectionEdits.listens(connection)
                        && connection.address().protocol().equals(Address.TCP))
                .findFirst();
    }

    private void listenOn(HostPort wanted) throws IOException {
        Optional<ConnectionConfig> listener = listener();
        int previousPort =
                listener.isEmpty() ? 0 : HostPort.parse(listener.get().peerId()).port();
        String address = (wanted.port() == 0 ? freePort(wanted.host(), previousPort) : wanted).toString();
        if (listener.isPresent()) {
            file = file.set(listener.get().transport().element(), "peerID", address);
        } else {
            file = file.add(
                    cluster().handshake().element(),
                    ConnectionConfig.xml(new Address(Address.TCP, address), List.of(ConnectionEdits.LISTEN)));
        }
    }

    /**
     * Picks a free port. It prefers the previous one, so that invites stay valid when the same command line is rerun.
     */
    public static HostPort freePort(String host, int previous) throws IOException {
        Random random = new SecureRandom();
        IOException failure = null;
        for (int attempt = 0; attempt < 100; attempt++) {
            int port = attempt == 0 && previous >= FIRST_FREE_PORT
                    ? previous
                    : random.nextInt(FIRST_FREE_PORT, LAST_FREE_PORT + 1);
            try (ServerSocket probe = new ServerSocket()) {
                probe.bind(new InetSocketAddress(host, port));
                return new HostPort(host, port);
            } catch (IOException e) {
                failure = e;
            }
        }
        throw Failure.FAILED.because("cannot listen on " + host + ": " + Sockets.explain(requireNonNull(failure)));
    }

    private void advertise() throws AnetException {
        if (options.advertise().isEmpty()) {
            return;
        }
        ModuleConfig transport = listener()
                .orElseThrow(() ->
                        Failure.INVALID.because("--advertise needs a node that listens", "add --listen HOST:PORT"))
                .transport();
        replaceOption(transport, ADVERTISE, options.advertise());
    }

    private void replaceOption(ModuleConfig module, String option, List<?> values) throws AnetException {
        List<String> args = new ArrayList<>();
        for (Iterator<String> words = module.args().iterator(); words.hasNext(); ) {
            String word = words.next();
            if (word.equals(option) && words.hasNext()) {
                words.next();
            } else if (!word.startsWith(option + "=")) {
                args.add(word);
            }
        }
        values.forEach(value -> args.add(option + "=" + value));
        setArgs(module, args);
    }

    private void discovery() throws AnetException {
        ModuleConfig handshake = cluster().handshake();
        if (options.discovery() != null
                && options.discovery() == handshake.args().contains(NO_DISCOVERY)) {
            List<String> args = new ArrayList<>(handshake.args());
            if (!args.remove(NO_DISCOVERY)) {
                args.add(NO_DISCOVERY);
            }
            setArgs(handshake, args);
        }
    }

    private void setArgs(ModuleConfig module, List<String> args) throws AnetException {
        if (!args.equals(module.args())) {
            file = file.set(module.element(), "args", ShellWords.join(args));
        }
    }

    private void join(ModuleCatalog catalog) throws IOException {
        if (options.invites().stream().map(Invite::secret).distinct().count() > 1) {
            throw Failure.INVALID.because("the invites are for different clusters", "give invites of one cluster only");
        }
        for (Invite invite : options.invites()) {
            SecretFiles.Adopted adopted =
                    new SecretFiles(home).adopt(cluster().name(), invite, NodeConfig.of(file), changes);
            if (adopted.moved()) {
                file = ConnectionEdits.remove(file, "", connection -> !ConnectionEdits.listens(connection));
            }
            ConfigCheck.checkForeign(invite.addresses(), catalog);
            List<Address> dialled = cluster().connections().stream()
                    .filter(connection -> !ConnectionEdits.listens(connection))
                    .map(ConnectionConfig::address)
                    .toList();
            if (adopted.asksToJoin() || !dialled.containsAll(invite.addresses())) {
                newInvites.add(invite);
            }
            file = ConnectionEdits.add(file, "", invite.addresses());
        }
    }

    private static byte[] resource(String name) throws IOException {
        try (InputStream in = requireNonNull(Home.class.getResourceAsStream(name))) {
            return in.readAllBytes();
        }
    }
}
