package anet.core.twdt.chain;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.ChannelCommand;
import anet.core.twdt.directory.Descriptor;
import anet.core.twdt.directory.PathSelector;
import anet.core.twdt.relay.Relay;
import anet.module.Timer;
import anet.packet.ByteReader;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one proxy chain alive in one cluster. It builds a new chain when the current one breaks, and a longer one when
 * the mesh has grown. Only a smaller mesh makes a chain shorter; failures never do.
 */
public final class ChainSupervisor implements ProxyChain.Owner {
    public static final int USUAL_HOPS = 3;
    /** How long a chain that would be too short waits for descriptors that are on their way. */
    private static final Duration SETTLING = Duration.ofSeconds(5);

    /** With this many, a proxy can lie almost anywhere in a mesh of a thousand nodes. */
    private static final int MOST_USUAL_HOPS = 5;

    /** A little longer than it takes for a dead relay to vanish from the descriptors. */
    private static final Duration FAILING = Duration.ofSeconds(25);

    /** A proxy is kept through this many failures, so that the relays before it cannot draw until they get one of their own. */
    private static final int MAX_PROXY_FAILURES = 8;

    private static final Duration RETRY = Duration.ofMillis(100);
    private static final int GROWTH_TICKS = 3;

    public interface Listener {
        void ready(ChainSupervisor supervisor, ProxyChain chain);

        void received(ProxyChain chain, int kind, ByteReader in);

        void lost(ProxyChain chain);

        /** There are too few relays, and that is not about to change. Called again after each new attempt. */
        void impossible(ChainSupervisor supervisor, AnetException reason);
    }

    /** What the chain is for, which says how it is got. */
    private enum Purpose {
        CHANNELS,
        COMMANDS,
        STANDING
    }

    private final Relay local;
    private final Purpose purpose;

    /** The chain to run inside wherever the mesh allows one; null to build its own. */
    private final @Nullable StandingChain standing;

    private final Runnable builder = this::build;

    private final PathSelector paths;
    private final int service;
    private final int wantedRelays;
    private final int minRelays;
    private final Listener listener;
    /** Chains that a longer chain has replaced. Each stays open until its last stream ends. */
    private final List<ProxyChain> retired = new ArrayList<>();

    private @Nullable ProxyChain current;
    private @Nullable ProxyChain building;
    private Timer retry = () -> {};
    private @Nullable NodeId proxy;
    private int proxyFailures;
    private long waitingSinceNanos;
    private int ticks;
    private boolean closed;

    private ChainSupervisor(
            Relay local,
            PathSelector paths,
            Purpose purpose,
            @Nullable StandingChain standing,
            int service,
            int wantedRelays,
            int minRelays,
            Listener listener) {
        this.purpose = purpose;
        this.standing = standing;
        this.local = local;
        this.paths = paths;
        this.service = service;
        this.wantedRelays = wantedRelays;
        this.minRelays = minRelays;
        this.listener = listener;
        this.waitingSinceNanos = local.context.steadyNanos();
        buildAfter(Duration.ZERO);
    }

    /** @param hops the number of relays that the client demands, or {@link ChannelCommand#DEFAULT_HOPS} */
    static ChainSupervisor ofChannels(Relay local, ClusterChains cluster, int service, int hops, Listener listener) {
        boolean usual = hops == ChannelCommand.DEFAULT_HOPS;
        StandingChain covered =
                usual && service == StandingChain.SERVICE && cluster.standing().hasCover() ? cluster.standing() : null;
        return new ChainSupervisor(
                local,
                cluster.paths(),
                Purpose.CHANNELS,
                covered,
                service,
                usual ? USUAL_HOPS : hops,
                usual ? 0 : hops,
                listener);
    }

    /** For anonymous commands, which need at least one relay. */
    public static ChainSupervisor ofCommands(Relay local, ClusterChains cluster, int service, Listener listener) {
        StandingChain standing = service == StandingChain.SERVICE ? cluster.standing() : null;
        return new ChainSupervisor(
                local, cluster.paths(), Purpose.COMMANDS, standing, service, USUAL_HOPS, 1, listener);
    }

    static ChainSupervisor ofStandingChain(Relay local, PathSelector paths, Listener listener) {
        return new ChainSupervisor(
                local, paths, Purpose.STANDING, null, StandingChain.SERVICE, USUAL_HOPS, USUAL_HOPS, listener);
    }

    /** What to tell the user about a chain that is shorter than usual; else empty. */
    public static String shortChainNotice(int relays) {
        if (relays == 0) {
            return "the mesh is too small: the chain has no relays, so it is encrypted but not anonymous";
        }
        return relays >= USUAL_HOPS
                ? ""
                : "the mesh is small: the chain has " + relays + (relays == 1 ? " relay" : " relays") + ", not "
                        + USUAL_HOPS;
    }

    @Nullable
    ProxyChain current() {
        return current;
    }

    private void buildAfter(Duration delay) {
        retry.cancel();
        retry = local.context.schedule(delay, this::build);
    }

    private void build() {
        if (closed || building != null) {
            return;
        }
        if (standing != null && current == null && !paths.isCutOff() && !standing.isImpossible()) {
            runInside(standing);
            return;
        }
        if (purpose == Purpose.COMMANDS && standing != null && standing.hasCover() && !paths.isCutOff()) {
            listener.impossible(
                    this,
                    Failure.REFUSED.because(
                            "it would go without cover, as the mesh allows no standing chain",
                            "that takes three relays in a row, and five live members"));
            return;
        }
        PathSelector.Choice choice = purpose == Purpose.STANDING
                ? paths.chooseStanding(wantedRelays, MOST_USUAL_HOPS, proxy)
                : paths.choose(wantedRelays, minRelays < wantedRelays ? MOST_USUAL_HOPS : wantedRelays, proxy);
        int found = choice.possible();
        if (current != null) {
            if (found > current.relays.size() && !choice.relays().isEmpty()) {
                start(choice.relays());
            }
            return;
        }
        // A cut link must not force a chain without relays, which would expose this node when the link comes back.
        boolean cutOff = wantedRelays > 0 && paths.isCutOff();
        long waitedNanos = local.context.steadyNanos() - waitingSinceNanos;
        boolean mayWait = (cutOff || !choice.settled() || choice.awaitsGuard()) && waitedNanos < SETTLING.toNanos();
        boolean failing = found > 0 && choice.relays().isEmpty();
        if (!failing
                && !(mayWait && choice.awaitsGuard())
                && (found == wantedRelays || (found >= minRelays && !cutOff && !mayWait))) {
            start(choice.relays());
            return;
        }
        buildAfter(mayWait ? RETRY : RETRY.multipliedBy(5));
        if (purpose == Purpose.STANDING && (failing || cutOff)) {
            // Only the mesh's shape may send clients to chains of their own. A relay can cause failures.
            waitingSinceNanos = local.context.steadyNanos();
        } else if (failing && found >= minRelays && waitedNanos > FAILING.toNanos()) {
            listener.impossible(
                    this,
                    Failure.REFUSED.because(
                            "no chain can be built: the relays refuse, or do not answer",
                            "--hops N asks for a shorter one"));
        } else if (!mayWait && found < minRelays) {
            listener.impossible(
                    this,
                    Failure.REFUSED.because(
                            "no chain of " + minRelays + (minRelays == 1 ? " relay" : " relays") + " can be built: "
                                    + (cutOff ? "this node has no link" : "the mesh allows " + found),
                            "a chain needs that many relays in a row, and one more node besides"));
        }
        waitingSinceNanos = cutOff && !mayWait ? local.context.steadyNanos() : waitingSinceNanos;
    }

    /** A standing chain that fails is waited for: a chain of one's own is just what its breaker wants to see. */
    private void runInside(StandingChain outer) {
        StandingSessions sessions = outer.sessions();
        if (sessions != null) {
            retry.cancel();
            new ProxyChain(local.context, sessions.chain.relays, this)
                    .runInside(sessions.open(purpose == Purpose.COMMANDS));
            return;
        }
        outer.await(builder);
        buildAfter(RETRY.multipliedBy(5));
        Duration patience = purpose == Purpose.COMMANDS && outer.refusesCommands() ? RETRY : FAILING;
        if (local.context.steadyNanos() - waitingSinceNanos > patience.toNanos()) {
            listener.impossible(this, outer.failure());
        }
    }

    private void start(List<Descriptor> relays) {
        ProxyChain chain = new ProxyChain(local.context, relays, this);
        building = chain;
        paths.building(relays);
        NodeId last = relays.isEmpty() ? null : chain.proxy();
        proxyFailures = Objects.equals(last, proxy) ? proxyFailures : 0;
        proxy = last;
        chain.build(local, paths.directory.cluster, service);
    }

    @Override
    public void ready(ProxyChain chain) {

        ProxyChain shorter = current;
        building = null;
        current = chain;
        if (shorter != null) {
            retired.add(shorter);
        }
        listener.ready(this, chain);
    }

    @Override
    public void received(ProxyChain chain, int kind, ByteReader in) {
        listener.received(chain, kind, in);
    }

    @Override
    public void lost(ProxyChain chain) {
        if (!retired.remove(chain) && ++proxyFailures >= MAX_PROXY_FAILURES) {
            proxy = null;
        }
        if (chain.equals(building)) {
            building = null;
            paths.failed(chain.relays, chain.reached());
        } else if (chain.equals(current)) {
            current = null;
            waitingSinceNanos = local.context.steadyNanos();
        }
        buildAfter(RETRY);
        listener.lost(chain);
    }

    List<ProxyChain> retired() {
        return retired;
    }

    /**
     * @param mayGrow whether to look for a longer chain
     * @param maxBytes what a chain may carry
     */
    public void tick(boolean mayGrow, long maxBytes) {
        for (ProxyChain chain : all()) {
            chain.tick(maxBytes);
            if (chain.streams.size() == 0 && retired.remove(chain)) {
                chain.close();
            }
        }
        if (mayGrow
                && current != null
                && !current.isStanding()
                && building == null
                && standing != null
                && standing.sessions() != null) {
            runInside(standing);
        } else if (mayGrow && current != null && current.relays.size() < wantedRelays && ++ticks % GROWTH_TICKS == 0) {
            build();
        }
    }

    private List<ProxyChain> all() {
        return Stream.concat(retired.stream(), Stream.of(current, building).filter(Objects::nonNull))
                .toList();
    }

    public void close() {
        closed = true;
        if (standing != null) {
            standing.stopAwaiting(builder);
        }
        retry.cancel();
        all().forEach(ProxyChain::close);
    }
}
