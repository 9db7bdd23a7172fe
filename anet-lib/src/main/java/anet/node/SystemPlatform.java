package anet.node;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.Home;
import anet.config.key.KeyCache;
import anet.config.key.KeyRing;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.io.Sockets;
import anet.link.ClusterTls;
import anet.link.Network;
import anet.link.TlsNetwork;
import anet.loader.ModuleCatalog;
import anet.module.Storage;
import anet.module.Timer;
import anet.node.home.LockFiles;
import anet.node.home.SecretFiles;
import anet.node.home.UndoableWrites;
import anet.node.host.HostServices;
import anet.node.host.Platform;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.node.membership.Membership;
import anet.packet.NodeId;
import anet.storage.SqliteStorage;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * The {@link Platform} of a real node: a Netty event loop, worker threads, TLS links, SQLite and key files in the home,
 * and the system's clocks.
 */
final class SystemPlatform implements Platform {
    private static final int WORKERS = 8;

    private final Home home;
    private final SecretFiles secrets;
    private final SigningKey nodeKey;
    private final KeyCache keys;
    private final NodeId self;
    private final ModuleCatalog catalog;
    private final EventLoopGroup loops = Sockets.newLoop("anet-loop");
    private final EventLoop loop = loops.next();
    private final RandomGenerator random = new BufferedRandom();
    private final ThreadPoolExecutor workers = new ThreadPoolExecutor(
            WORKERS,
            WORKERS,
            30,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            new DefaultThreadFactory("anet-worker", true));

    SystemPlatform(Home home, ModuleCatalog catalog) throws IOException {
        this.home = home;
        this.catalog = catalog;
        this.keys = new KeyCache(new KeyRing(home));
        this.secrets = new SecretFiles(home);
        this.nodeKey = secrets.nodeKey();
        this.self = nodeKey.verifyingKey().nodeId();
        workers.allowCoreThreadTimeOut(true);
    }

    @Override
    public NodeId self() {
        return self;
    }

    @Override
    public SigningKey nodeKey() {
        return nodeKey;
    }

    @Override
    public Home home() {
        return home;
    }

    @Override
    public long wallMillis() {
        return System.currentTimeMillis();
    }

    @Override
    public long steadyNanos() {
        return System.nanoTime();
    }

    @Override
    public Timer schedule(Duration delay, Runnable task) {
        Future<?> scheduled = loop.schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> scheduled.cancel(false);
    }

    @Override
    public void afterBatch(Runnable task) {
        try {
            loop.execute(task);
        } catch (RejectedExecutionException stopped) {
            HostServices.LOG.debug("a task came after the node had stopped");
        }
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public <T> void offload(Callable<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        workers.execute(() -> {
            try {
                T result = work.call();
                afterBatch(() -> then.accept(result));
            } catch (Exception | Error e) {
                afterBatch(() -> failed.accept(AnetException.of(e)));
            }
        });
    }

    @Override
    public Storage openStorage(Storage.Layout layout) throws IOException {
        return SqliteStorage.open(home.data().resolve(layout.name() + ".db"), layout, this::afterBatch);
    }

    @Override
    public EventLoop eventLoop() {
        return loop;
    }

    @Override
    public Membership membership(String cluster) throws IOException {
        return secrets.membership(cluster);
    }

    @Override
    public void remember(String cluster, Membership membership) throws IOException {
        secrets.remember(cluster, membership);
    }

    @Override
    public LockLog lock(String cluster) throws IOException {
        return new LockFiles(home, cluster).log();
    }

    @Override
    public void remember(String cluster, LockLog lock) throws IOException {
        new LockFiles(home, cluster).save(lock, new UndoableWrites());
    }

    @Override
    public Optional<LockEntry> joinRequest(String cluster) throws IOException {
        return new LockFiles(home, cluster).request();
    }

    @Override
    public Path keepRecoveryKey(String cluster, SigningKey key) throws IOException {
        return new LockFiles(home, cluster).keepRecoveryKey(key, new UndoableWrites());
    }

    @Override
    public SigningKey signingKey(String name) throws IOException {
        return keys.get(name);
    }

    @Override
    public Network network(List<ClusterSecret> presented) throws IOException {
        return new TlsNetwork(loop, nodeKey, presented, catalog);
    }

    @Override
    public void linked(String cluster) {
        try {
            secrets.markLinked(cluster);
        } catch (IOException e) {
            HostServices.LOG.warn("{}", AnetException.describe(e));
        }
    }

    /** Says in one line which native libraries do not load here. */
    static void logFallbacks() {
        String io = Sockets.implementation();
        String tls = ClusterTls.implementation();
        if (io.equals("nio") || tls.equals("jdk")) {
            HostServices.LOG.info(
                    "not all native libraries load here, which is slower: sockets use {}, and TLS {}", io, tls);
        }
    }

    @Override
    public Json describe() {
        return new Json()
                .put("java", Runtime.version())
                .put("io", Sockets.implementation())
                .put("tls", ClusterTls.implementation());
    }

    /** Stops the event loop and the workers, after giving the last packets a moment to leave. */
    void shutDown() {
        loops.shutdownGracefully(20, 2000, TimeUnit.MILLISECONDS).awaitUninterruptibly();
        workers.shutdownNow();
    }
}
