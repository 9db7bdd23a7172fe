package anet.node;

import anet.base.AnetException;
import anet.config.ConfigFile;
import anet.config.Home;
import anet.config.NodeConfig;
import anet.crypto.Invite;
import anet.loader.ModuleCatalog;
import anet.module.LinkLoss;
import anet.node.home.CheckedConfig;
import anet.node.home.HomeLock;
import anet.node.home.HomeSetup;
import anet.node.home.StartOptions;
import anet.node.host.HostServices;
import anet.node.host.ModuleHost;
import anet.node.peer.Cluster;
import anet.node.peer.JoinAttempt;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Starts, reloads and stops a {@link Node} on a real home folder, and holds the home's lock meanwhile. Its methods
 * block, and any thread but the node's event loop may call them.
 */
public final class Daemon implements Closeable {
    /**
     * How long a stopping node runs on after disconnecting its clients, to tell the far ends of their channels. Those
     * ends would otherwise try to restore the channels.
     */
    private static final long SHUTDOWN_GRACE_NANOS = 200_000_000;

    private final Home home;
    private final HomeLock lock;
    private final SystemPlatform platform;
    private final Node node;
    private final List<String> warnings = new ArrayList<>();

    private Daemon(Home home, HomeLock lock, ModuleCatalog catalog) throws IOException {
        this.home = home;
        this.lock = lock;
        this.platform = new SystemPlatform(home, catalog);
        this.node = new Node(platform, catalog);
        SystemPlatform.logFallbacks();
    }

    /** Writes the home's files without starting a node, and returns any warnings. */
    public static List<String> init(Home home, StartOptions options) throws IOException {
        HomeLock lock = HomeLock.acquire(home);
        try (lock) {
            HomeSetup setup = new HomeSetup(home, options);
            try {
                setup.write(ModuleCatalog.of(home));
                return setup.warnings();
            } catch (IOException e) {
                setup.changes.undo();
                throw e;
            }
        }
    }

    /**
     * Returns once clients can connect, and each new invite has been tried. If it fails, the options leave no trace in
     * the home.
     */
    public static Daemon start(Home home, StartOptions options) throws IOException {
        HomeLock lock = HomeLock.acquire(home);
        HomeSetup setup = null;
        Daemon daemon = null;
        try {
            setup = new HomeSetup(home, options);
            ModuleCatalog catalog = ModuleCatalog.of(home);
            CheckedConfig config = setup.write(catalog);
            daemon = new Daemon(home, lock, catalog);
            daemon.warnings.addAll(setup.warnings());
            daemon.run(config, setup.newInvites);
            return daemon;
        } catch (IOException e) {
            try (lock) {
                if (daemon != null) {
                    daemon.stop();
                }
                if (setup != null) {
                    setup.changes.undo();
                }
            }
            throw e;
        }
    }

    private void run(CheckedConfig config, List<Invite> invites) throws IOException {
        List<CompletableFuture<Optional<LinkLoss>>> attempts = new ArrayList<>();
        onLoop(() -> {
            node.apply(config);
            for (Cluster cluster : node.clusters().all()) {
                HostServices.LOG.info(
                        "node {} is in cluster {}, {}",
                        platform.self(),
                        cluster.name,
                        cluster.ownAddresses().isEmpty()
                                ? "dialling out only"
                                : "reachable at " + cluster.ownAddresses());
            }
            for (Invite invite : invites) {
                CompletableFuture<Optional<LinkLoss>> attempt = new CompletableFuture<>();
                attempts.add(attempt);
                JoinAttempt.attempt(node.clusters().all().get(0), invite.addresses(), attempt::complete);
            }
        });
        for (CompletableFuture<Optional<LinkLoss>> attempt : attempts) {
            Optional<LinkLoss> loss = attempt.completeOnTimeout(
                            Optional.of(LinkLoss.of("the inviting node: no answer")), 30, TimeUnit.SECONDS)
                    .join();
            if (loss.isPresent() && loss.get().refused()) {
                throw JoinAttempt.refusal(loss.get());
            }
            loss.ifPresent(failure -> warnings.add(JoinAttempt.warning(failure)));
        }
    }

    /** What the person who started the node should know. */
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Reads anet.xml again and applies it. If the file is not valid, the node keeps its configuration. */
    public void reload() throws IOException {
        NodeConfig config = NodeConfig.of(ConfigFile.read(home.config()));
        onLoop(() -> node.apply(config));
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            stop();
        }
    }

    private void stop() throws IOException {
        try {
            if (Boolean.TRUE.equals(platform.eventLoop()
                    .submit(node::disconnectClients)
                    .awaitUninterruptibly()
                    .getNow())) {
                LockSupport.parkNanos(SHUTDOWN_GRACE_NANOS);
            }
            onLoop(node::stop);
        } finally {
            platform.shutDown();
        }
    }

    private void onLoop(ModuleHost.Step step) throws IOException {
        Throwable failure = platform.eventLoop()
                .submit(() -> {
                    step.run();
                    return true;
                })
                .awaitUninterruptibly()
                .cause();
        if (failure != null) {
            throw AnetException.of(failure);
        }
    }
}
