package anet.core.twdt.chain;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.core.twdt.circuit.Cover;
import anet.core.twdt.directory.PathSelector;
import anet.core.twdt.relay.Relay;
import anet.module.ModuleContext;
import anet.module.ModuleRequest;
import anet.module.Timer;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteReader;
import anet.packet.PacketType;
import anet.packet.Services;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The chain that a node keeps in one cluster ahead of need, so that its guard does not see a chain being built whenever
 * the node has something to say. It carries the anonymous commands of the first service, and with cover also that
 * service's channels.
 */
public final class StandingChain implements ChainSupervisor.Listener {
    /** Cells show their service, so chains hide each other only if they all have the same. */
    public static final int SERVICE = Services.FIRST;

    /** The chain is looked at once in one to three of these, at random. */
    private static final Duration CHECK = Duration.ofSeconds(25);

    /** After this many failures, the next try waits for one to three pauses. */
    private static final int MAX_FAILURES = 8;

    private static final Duration PAUSE = Duration.ofSeconds(5);

    /** How long the finding that the mesh allows no standing chain holds. */
    private static final Duration VERDICT_LIFETIME = Duration.ofSeconds(1);

    private final Relay local;
    private final ModuleContext context;
    private final PathSelector paths;
    private final @Nullable Cover cover;
    private final Set<Runnable> waiting = new LinkedHashSet<>();
    private @Nullable ChainSupervisor supervisor;
    private @Nullable StandingSessions sessions;
    private Timer check = () -> {};
    private long day;
    private long impossibleUntilNanos;
    private int failures;

    /** Whether the latest chain broke, and no other is up yet. */
    private boolean broken;

    private String lastFailed = "";

    public StandingChain(Relay local, PathSelector paths, @Nullable Cover cover) {
        this.local = local;
        this.context = local.context;
        this.paths = paths;
        this.cover = cover;
        this.impossibleUntilNanos = context.steadyNanos();
        checkAfter(cover == null ? CHECK : VERDICT_LIFETIME);
    }

    private void checkAfter(Duration least) {
        check.cancel();
        check = context.schedule(least.plusNanos(context.random().nextLong(2 * least.toNanos())), () -> {
            if (sessions != null
                    && !sessions.isBusy()
                    && (day != paths.day() || !paths.isFitProxy(sessions.chain.proxy()))) {
                stopTrying();
            }
            failures = 0;
            keepUp();
            checkAfter(CHECK);
        });
    }

    private void keepUp() {
        if (supervisor == null && isLetOut()) {
            supervisor = ChainSupervisor.ofStandingChain(local, paths, this);
        }
    }

    /** Whether the cluster's filter lets the service's cells leave this node. */
    private boolean isLetOut() {
        try {
            return local.context
                    .destinations(
                            ModuleRequest.groupOf(paths.directory.cluster),
                            Aep.of(Aip.of(PacketType.CELL, SERVICE, new byte[0]), 0))
                    .contains(paths.directory.cluster);
        } catch (AnetException refused) {
            return false;
        }
    }

    public boolean hasCover() {
        return cover != null;
    }

    /** Null while the chain is not up. */
    @Nullable
    StandingSessions sessions() {
        return sessions;
    }

    /** Whether the mesh allows no standing chain, so that a client must build its own. */
    boolean isImpossible() {
        return sessions == null && (context.steadyNanos() - impossibleUntilNanos < 0 || !isLetOut());
    }

    /**
     * Whether commands are refused just now, in place of waiting. A guard could otherwise keep all its chains broken but
     * one at a time, and know whose command came out. An open cluster cannot afford that, as it cannot expel anybody.
     */
    boolean refusesCommands() {
        return broken && (cover != null || paths.isLocked());
    }

    /** Runs the task once the chain is up or has proved impossible. */
    void await(Runnable task) {
        waiting.add(task);
        if (!refusesCommands()) {
            keepUp();
        }
    }

    void stopAwaiting(Runnable task) {
        waiting.remove(task);
    }

    /** Why a client gets no chain. */
    AnetException failure() {
        return Failure.REFUSED.because(
                "the standing chain has broken" + lastFailed,
                "try again in a minute; if it lasts, one of those nodes breaks it");
    }

    private void wake() {
        List<Runnable> tasks = List.copyOf(waiting);
        waiting.clear();
        tasks.forEach(Runnable::run);
    }

    @Override
    public void ready(ChainSupervisor by, ProxyChain chain) {
        day = paths.day();
        broken = false;
        sessions = new StandingSessions(context, chain, cover);
        sessions.start();
        wake();
    }

    @Override
    public void received(ProxyChain chain, int kind, ByteReader in) {}

    @Override
    public void lost(ProxyChain chain) {
        lastFailed = chain.relays.stream()
                .map(relay -> relay.key().nodeId().brief())
                .collect(Collectors.joining(", ", ", last through ", ""));
        broken = true;
        if (++failures >= MAX_FAILURES) {
            failures = 0;
            stopTrying();
            checkAfter(PAUSE);
        }
        dropSessions();
    }

    @Override
    public void impossible(ChainSupervisor by, AnetException reason) {
        impossibleUntilNanos = context.steadyNanos() + VERDICT_LIFETIME.toNanos();
        broken = false;
        if (cover == null) {
            stopTrying();
        }
        wake();
    }

    private void stopTrying() {
        if (supervisor != null) {
            supervisor.close();
            supervisor = null;
        }
        dropSessions();
    }

    private void dropSessions() {
        StandingSessions dropped = sessions;
        sessions = null;
        if (dropped != null) {
            dropped.lose();
        }
    }

    public void tick() {
        if (sessions != null && sessions.carriedBytes() > local.rekeyBytes) {
            sessions.chain.fail();
        } else if (supervisor != null) {
            supervisor.tick(false, local.rekeyBytes);
        }
    }

    /** The cluster, the relays of the chain if it is up, and the bytes a second of its cover. */
    public Json status() {
        return new Json()
                .put("cluster", paths.directory.cluster)
                .put("relays", sessions == null ? List.of() : sessions.chain.path())
                .put("cover", cover == null ? 0 : cover.bytesPerSecond());
    }

    public void close() {
        check.cancel();
        stopTrying();
    }
}
