package anet.sim;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.Home;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.link.Network;
import anet.module.Storage;
import anet.module.Timer;
import anet.node.host.Platform;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.node.membership.Membership;
import anet.packet.NodeId;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * One run of a simulated node, from its start to its stop or crash. It is the node's {@link Platform}, and supplies
 * virtual time, randomness, storage and links.
 */
final class SimProcess implements Platform {
    /** The wall clock when a simulation starts. */
    static final long EPOCH_MILLIS = 1_800_000_000_000L;

    private static final long DISK_NANOS = 1_000_000;

    final SimNode node;
    private final Simulation sim;
    private final RandomGenerator random;
    private final Queue<Runnable> deferred = new ArrayDeque<>();
    boolean alive = true;
    private boolean frozen;

    SimProcess(Simulation sim, SimNode node) {
        this.sim = sim;
        this.node = node;
        RandomGenerator own = sim.random.split();
        this.random = new RandomGenerator() {
            @Override
            public long nextLong() {
                return own.nextLong();
            }

            @Override
            public void nextBytes(byte[] bytes) {
                own.nextBytes(bytes);
                if (node.secrets != null) {
                    node.secrets.add(bytes.clone());
                }
            }
        };
    }

    /** Runs the task on this process's loop: not at all once it has ended, and late while it is frozen. */
    void execute(Runnable task) {
        if (frozen) {
            deferred.add(task);
        } else if (alive) {
            task.run();
        }
    }

    boolean isFrozen() {
        return frozen;
    }

    void freeze(boolean wanted) {
        frozen = wanted;
        while (!frozen && !deferred.isEmpty()) {
            execute(deferred.remove());
        }
    }

    @Override
    public NodeId self() {
        return node.id;
    }

    @Override
    public SigningKey nodeKey() {
        return node.key;
    }

    @Override
    public Home home() {
        return new Home(Path.of("/nonexistent", node.name));
    }

    @Override
    public long wallMillis() {
        return EPOCH_MILLIS + sim.nanos() / 1_000_000 + node.clockSkewMillis;
    }

    @Override
    public long steadyNanos() {
        return sim.nanos();
    }

    @Override
    public Timer schedule(Duration delay, Runnable task) {
        return sim.after(delay.toNanos(), () -> execute(task));
    }

    @Override
    public void afterBatch(Runnable task) {
        schedule(Duration.ZERO, task);
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public <T> void offload(Callable<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        schedule(Duration.ofNanos(DISK_NANOS / 10), () -> {
            T result;
            try {
                result = work.call();
            } catch (Exception e) {
                failed.accept(AnetException.of(e));
                return;
            }
            then.accept(result);
        });
    }

    @Override
    public Storage openStorage(Storage.Layout layout) {
        MemoryTables tables = node.disk(layout.name());
        Queue<Runnable> waiting = new ArrayDeque<>();
        return new Storage() {
            @Override
            public <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
                waiting.add(() -> {
                    try {
                        T result = tables.transaction(work);
                        afterBatch(() -> then.accept(result));
                    } catch (Storage.DamagedException e) {
                        throw new AssertionError("a simulated disk is never damaged", e);
                    } catch (IOException e) {
                        afterBatch(() -> failed.accept(AnetException.of(e)));
                    }
                });
                schedule(Duration.ofNanos(DISK_NANOS), this::close);
            }

            @Override
            public void onDamage(Consumer<DamagedCopy> listener) {}

            @Override
            public void close() {
                while (!waiting.isEmpty()) {
                    waiting.remove().run();
                }
            }
        };
    }

    @Override
    public EventLoop eventLoop() {
        throw new UnsupportedOperationException("a simulation has no sockets");
    }

    @Override
    public Membership membership(String cluster) {
        return node.memberships.computeIfAbsent(
                cluster, name -> Membership.of(ClusterSecret.generate(new Random(name.hashCode()))));
    }

    @Override
    public void remember(String cluster, Membership membership) {
        node.memberships.put(cluster, membership);
    }

    @Override
    public LockLog lock(String cluster) {
        return node.locks.getOrDefault(cluster, LockLog.NONE);
    }

    @Override
    public void remember(String cluster, LockLog lock) {
        node.locks.put(cluster, lock);
    }

    @Override
    public Optional<LockEntry> joinRequest(String cluster) {
        return Optional.ofNullable(node.joinRequest);
    }

    @Override
    public Path keepRecoveryKey(String cluster, SigningKey key) {
        node.recoveryKey = key;
        return home().recoveryKey(cluster);
    }

    @Override
    public SigningKey signingKey(String name) {
        return SimClient.key(name);
    }

    @Override
    public Network network(List<ClusterSecret> secrets) {
        return sim.network.access(this, new ArrayList<>(secrets));
    }

    @Override
    public void linked(String cluster) {}

    @Override
    public Json describe() {
        return new Json();
    }
}
