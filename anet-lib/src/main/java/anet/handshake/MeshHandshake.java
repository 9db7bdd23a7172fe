package anet.handshake;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Json;
import anet.base.Units;
import anet.core.call.GuardLookup;
import anet.core.call.KnownMember;
import anet.core.call.MemberDirectory;
import anet.module.Connection;
import anet.module.HandshakeProtocol;
import anet.module.LinkLoss;
import anet.module.ManagedConnection;
import anet.module.SecurityRequirement;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.HostPort;
import anet.packet.MalformedException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code mesh} handshake protocol, which maintains a cluster's links. It dials peers, exchanges hellos on each
 * secured link, keeps one open link per peer, and drops links whose peer falls silent.
 */
public final class MeshHandshake implements HandshakeProtocol {
    private static final Duration LONGEST_TICK = Duration.ofMillis(500);
    private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(20);
    /** A link that lasted this long resets the back-off, whatever ended it. */
    private static final Duration STABLE_AFTER = Duration.ofSeconds(10);

    /** The most incoming links that may be waiting to open. When one more comes, the oldest is dropped. */
    private static final int MAX_PENDING_INCOMING = 64;

    private static final Duration PRUNE_INTERVAL = Duration.ofSeconds(30);

    @Option(
            names = "--no-discovery",
            description =
                    "Keep to configured and incoming links, and out of peer exchange. The cluster then cannot route around a lost node by itself.")
    private boolean noDiscovery;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description =
                    "Give up a link that is silent for this long (20s); it is pinged four times as often. Shorter finds a dead peer sooner, and drops links to busy ones.")
    private Duration timeout = Duration.ofSeconds(20);

    @Option(
            names = "--socks",
            paramLabel = "HOST:PORT",
            description =
                    "Dial every peer through this SOCKS5 proxy, discovered ones too. QUIC peers are then not dialled.")
    private @Nullable String socks;

    private final PeerSessions sessions = new PeerSessions();
    private Context context;
    private AddressBook book;
    private PeerSelection selection;
    private PeerExchange exchange;
    private Heartbeat heartbeat;
    private long incarnation;
    private long tickedNanos;

    @Override
    public String name() {
        return "mesh";
    }

    @Override
    public String summary() {
        return "Holds a few random links, learns of peers from peers, and redials with back-off.";
    }

    @Override
    public void checkArgs() throws AnetException {
        if (timeout.compareTo(Duration.ofSeconds(1)) < 0) {
            throw Failure.INVALID.because("--timeout must be at least 1s");
        } else if (socks != null) {
            HostPort.parse(socks);
        }
    }

    @Override
    public Optional<String> socksProxy() {
        return Optional.ofNullable(socks);
    }

    @Initializer
    @Override
    public void start(Context given) throws IOException {
        context = given;
        incarnation = given.random().nextLong();
        tickedNanos = given.steadyNanos();
        book = new AddressBook(given);
        selection = new PeerSelection(given, book, sessions, !noDiscovery);
        exchange = new PeerExchange(given, book, sessions, !noDiscovery);
        heartbeat = new Heartbeat(given, sessions, timeout);
        selection.reconfigure();
        book.load(this::reconfigured);
        given.repeat(tickInterval(), this::tick);
        given.repeat(PRUNE_INTERVAL, this::prune);
    }

    @Override
    public void reconfigured() {
        for (ConfiguredPeer gone : selection.reconfigure()) {
            PeerSession session = gone.connection == null ? null : sessions.byConnection.get(gone.connection);
            if (session != null) {
                sendByeAndEnd(session, true, "it is no longer configured");
            }
            gone.closeIfIdle();
            gone.report(Optional.of(LinkLoss.of("it is no longer configured")));
        }
        for (PeerSession session : List.copyOf(sessions.byConnection.values())) {
            if (session.hello == null || applyRequirements(session)) {
                RequirementExchange.update(context, session);
            }
        }
        List<PeerSession> open = List.copyOf(sessions.open.values());
        for (int index = open.size() - 1; index >= context.maxConnections(); index--) {
            sendByeAndEnd(open.get(index), true, "maxConnections was lowered to " + context.maxConnections());
        }
        selection.dialDuePeers();
    }

    private Duration tickInterval() {
        return Duration.ofMillis(Math.min(LONGEST_TICK.toMillis(), timeout.toMillis() / Heartbeat.PINGS_PER_TIMEOUT));
    }

    private void tick() {
        long now = context.steadyNanos();
        // If this node was paused, that time does not count as the peers' silence: their packets are still unread.
        long pausedNanos = Math.max(0, now - tickedNanos - 2 * tickInterval().toNanos());
        tickedNanos = now;
        for (PeerSession session : List.copyOf(sessions.byConnection.values())) {
            session.heardNanos += pausedNanos;
            if (session.open && !heartbeat.beat(session)) {
                end(session, LinkLoss.of("silent for " + Units.formatDuration(timeout)), false);
            } else if (!session.open && now - session.startedNanos > HANDSHAKE_TIMEOUT.toNanos()) {
                end(session, LinkLoss.of("no greeting within " + Units.formatDuration(HANDSHAKE_TIMEOUT)), false);
            }
        }
        selection.dialDuePeers();
        exchange.tick();
    }

    private void prune() {
        sessions.guards = new GuardLookup(context.cluster()).ask(context);
        // All at once, since every node must fetch a new descriptor for each time that the links change.
        for (PeerSession surplus = selection.surplus(); surplus != null; surplus = selection.surplus()) {
            sendByeAndEnd(surplus, true, "both ends have links enough");
        }
    }

    @Override
    public void secured(ManagedConnection connection) {
        List<PeerSession> pending = sessions.byConnection.values().stream()
                .filter(other -> other.dialled == null && !other.open)
                .toList();
        if (pending.size() >= MAX_PENDING_INCOMING) {
            sendByeAndEnd(
                    pending.get(0), false, "no greeting yet, and " + MAX_PENDING_INCOMING + " newer links are waiting");
        }
        PeerSession session = sessions.byConnection.computeIfAbsent(
                connection, accepted -> new PeerSession(accepted, context.steadyNanos()));
        if (session.peer().equals(context.self())) {
            if (session.configured != null) {
                session.configured.self = session.configured.address.equals(session.dialled);
            }
            // The accepting side waits for the dialling one to find out and hang up.
            if (session.dialled != null) {
                end(session, new LinkLoss("that is this node itself, or a copy of its home", true), true);
            }
            return;
        }
        boolean invited = session.configured != null && !session.configured.waiters.isEmpty();
        session.sentRequirements = context.requirements();
        session.send(new MeshMessage.Hello(
                incarnation,
                !noDiscovery,
                invited,
                timeout.toMillis(),
                context.ownAddresses(),
                context.requirements()));
    }

    @Override
    public void packet(ManagedConnection connection, Aep packet) {
        PeerSession session = requireNonNull(sessions.byConnection.get(connection));
        MeshMessage message = MeshMessage.read(packet.data());
        if (message instanceof MeshMessage.Bye bye) {
            end(session, LinkLoss.of("it said: " + bye.reason()), bye.stayAway());
        } else if (message instanceof MeshMessage.Hello hello && session.hello == null) {
            onHello(session, hello);
        } else if (session.hello == null) {
            throw new MalformedException("the handshake did not begin with a hello");
        } else if (message instanceof MeshMessage.Accept && !session.open) {
            accepted(session);
        } else if (message instanceof MeshMessage.Ping ping) {
            heartbeat.onPing(session, ping);
        } else if (message instanceof MeshMessage.Pong pong) {
            heartbeat.onPong(session, pong);
        } else if (message instanceof MeshMessage.Requirements requirements) {
            requirementsChanged(session, requirements.all());
        } else if (message instanceof MeshMessage.Cloned) {
            MemberDirectory.find(context::call).ifPresent(members -> members.cloned(context.cluster()));
        } else if (message instanceof MeshMessage.AskPeers) {
            exchange.share(session);
        } else if (message instanceof MeshMessage.Peers peers) {
            exchange.learn(session, peers);
        }
    }

    private void onHello(PeerSession session, MeshMessage.Hello hello) {
        session.hello = hello;
        KnownPeer peer = book.getOrAdd(session.peer());
        if (session.expected != null && session.expected != peer) {
            // The dialled address belongs to another node than the expected one.
            session.expected.backoff.failed(context, true);
        }
        session.expected = session.dialled == null ? null : peer;
        List<Address> advertised = PeerExchange.usable(session, hello.addresses());
        peer.addresses = hello.discoverable() ? advertised : List.of();
        selection.identify(session, peer, advertised);
        peer.removed &= !hello.invited() && session.configured == null;
        if (peer.removed) {
            sendByeAndEnd(
                    session, true, "the operator removed this link; 'anetctl peers add' on either node restores it");
            return;
        }
        session.peerRequirements = hello.requirements();
        if (!applyRequirements(session) || refuseClone(session, hello, peer)) {
            return;
        }
        // Share peers before any refusal for lack of room, so that a refused newcomer has other nodes to dial.
        exchange.share(session);
        if (!acceptsLast(session)) {
            accept(session);
        }
    }

    /**
     * A link from a new incarnation replaces the old link, since the peer has probably restarted. If the replaced
     * incarnation then returns, two daemons have one key. It gets its link back, and the other is refused from then on.
     */
    private boolean refuseClone(PeerSession session, MeshMessage.Hello hello, KnownPeer peer) {
        PeerSession linked = sessions.open.get(session.peer());
        if (linked == null || linked.incarnation() == hello.incarnation()) {
            return false;
        }
        if (Objects.equals(peer.replacedIncarnation, hello.incarnation())) {
            peer.originalIncarnation = hello.incarnation();
        }
        boolean refuses = Objects.equals(peer.originalIncarnation, linked.incarnation());
        if (refuses || Objects.equals(peer.originalIncarnation, hello.incarnation())) {
            linked.send(new MeshMessage.Cloned());
            session.send(new MeshMessage.Cloned());
        }
        if (refuses) {
            sendByeAndEnd(
                    session,
                    true,
                    "two daemons use the key of node " + session.peer().brief()
                            + "; on one of them, run 'anetd restart --new-key'");
        }
        return refuses;
    }

    /** Checking requirements is slow, so of a burst of updates only the last is checked. */
    private void requirementsChanged(PeerSession session, List<SecurityRequirement> required) {
        session.peerRequirements = required;
        if (!session.requirementsCheckPending) {
            session.requirementsCheckPending = true;
            context.afterBatch(() -> {
                session.requirementsCheckPending = false;
                if (sessions.byConnection.get(session.connection) == session) {
                    applyRequirements(session);
                }
            });
        }
    }

    /** Applies the peer's security requirements. If they or the peer are refused, ends the link and returns false. */
    private boolean applyRequirements(PeerSession session) {
        Optional<String> refusal = RequirementExchange.refusal(context, session);
        refusal.ifPresent(reason -> sendByeAndEnd(session, true, reason));
        return refusal.isEmpty();
    }

    /** The end with the lower node id sends its {@code Accept} last, and so decides whether the link opens. */
    private boolean acceptsLast(PeerSession session) {
        return context.self().compareTo(session.peer()) < 0;
    }

    private boolean accept(PeerSession session) {
        if (!sessions.open.containsKey(session.peer())
                && sessions.slotsTaken()
                                + (session.dialled == null
                                        ? sessions.slotsReserved(session.peer(), context.maxConnections())
                                        : 0)
                        >= context.maxConnections()) {
            sendByeAndEnd(
                    session,
                    true,
                    "node " + context.self().brief() + " has its maxConnections of " + context.maxConnections());
            return false;
        }
        session.accepted = true;
        session.send(new MeshMessage.Accept());
        return true;
    }

    private void accepted(PeerSession session) {
        PeerSession older = sessions.open.get(session.peer());
        if (acceptsLast(session)) {
            if (older != null && older.incarnation() == session.incarnation()) {
                sendByeAndEnd(session, false, "there is a link already");
                return;
            }
            if (!accept(session)) {
                return;
            }
        }
        KnownPeer peer = book.getOrAdd(session.peer());
        if (older != null) {
            if (older.incarnation() != session.incarnation()
                    && !Objects.equals(peer.originalIncarnation, session.incarnation())) {
                peer.replacedIncarnation = older.incarnation();
            }
            end(older, LinkLoss.of("a new link takes its place"), false);
        }
        session.open = true;
        sessions.open.put(session.peer(), session);
        peer.neighbour = true;
        peer.backoff.opened();
        context.log().info("linked to {} in cluster {}", describe(session), context.cluster());
        session.connection.open();
        heartbeat.ping(session);
        exchange.linksChanged();
        if (session.configured != null) {
            session.configured.backoff.opened();
            session.configured.lastFailure = "";
            session.configured.report(Optional.empty());
        }
        selection.dialDuePeers();
    }

    @Override
    public void lost(ManagedConnection connection, LinkLoss loss) {
        PeerSession session = sessions.byConnection.get(connection);
        if (session == null) {
            connection.close();
        } else {
            end(session, loss, loss.refused());
        }
    }

    private void sendByeAndEnd(PeerSession session, boolean stayAway, String reason) {
        session.send(new MeshMessage.Bye(stayAway, reason));
        end(session, LinkLoss.of(reason), stayAway);
    }

    private void end(PeerSession session, LinkLoss loss, boolean stayAway) {
        sessions.byConnection.remove(session.connection);
        if (session.open) {
            sessions.guards = new GuardLookup(context.cluster()).ask(context);
            sessions.open.remove(session.peer());
            exchange.linksChanged();
        }
        KnownPeer peer = session.hello == null ? session.expected : book.find(session.peer());
        boolean duplicate = !session.open && session.hello != null && sessions.open.containsKey(session.peer());
        if (!duplicate) {
            log(session, loss);
            if (peer != null) {
                backOff(peer.backoff, session, stayAway);
                peer.neighbour &= !stayAway;
                book.changed();
            }
        }
        ConfiguredPeer entry = session.configured;
        if (entry == null) {
            session.connection.close();
            return;
        }
        session.connection.hold(loss.reason());
        backOff(entry.backoff, session, stayAway);
        entry.inUse = false;
        entry.lastFailure = loss.reason();
        entry.report(duplicate ? Optional.empty() : Optional.of(loss));
        if (duplicate || entry.self) {
            entry.closeIfIdle();
        }
    }

    private void backOff(Backoff backoff, PeerSession session, boolean stayAway) {
        if (session.open && context.steadyNanos() - session.startedNanos > STABLE_AFTER.toNanos()) {
            backoff.reset();
        }
        backoff.failed(context, stayAway);
    }

    private String describe(PeerSession session) {
        if (session.hello == null) {
            return Objects.toString(session.dialled, "a peer");
        }
        String name = MemberDirectory.find(context::call)
                .map(members -> members.nameOf(context.cluster(), session.peer()))
                .orElse("");
        return KnownMember.label(name, session.peer()) + (session.dialled == null ? "" : " at " + session.dialled);
    }

    private void log(PeerSession session, LinkLoss loss) {
        if (session.open) {
            context.log().info("lost the link to {}: {}", describe(session), loss.reason());
        } else if (session.dialled == null
                || (session.configured != null && !session.configured.lastFailure.equals(loss.reason()))) {
            context.log().warn("no link to {}: {}", describe(session), loss.reason());
        } else {
            context.log().debug("no link to {}: {}", describe(session), loss.reason());
        }
    }

    @Override
    public void join(Address peer, Consumer<Optional<LinkLoss>> outcome) {
        ConfiguredPeer entry = requireNonNull(selection.configured(peer));
        if (entry.connection != null && entry.connection.state() == Connection.State.OPEN) {
            outcome.accept(Optional.empty());
            return;
        }
        // An attempt that is under way may have sent its hello without the "invited" flag, so it is started again.
        PeerSession attempt = entry.connection == null ? null : sessions.byConnection.get(entry.connection);
        if (attempt != null && entry.waiters.isEmpty() && attempt.hello != null) {
            end(attempt, LinkLoss.of("dialling again"), false);
        }
        entry.waiters.add(outcome);
        entry.backoff.reset();
        selection.dialDuePeers();
    }

    @Override
    public Optional<List<Address>> remove(String wanted) throws AnetException {
        Address address = Address.parse(wanted);
        List<KnownPeer> matches = book.matching(wanted, sessions);
        if (matches.isEmpty()) {
            return selection.configured(address) == null ? Optional.empty() : Optional.of(List.of(address));
        }
        // Several nodes may have used one address in turn, but an id prefix must match a single node.
        if (matches.size() > 1 && !wanted.contains(":")) {
            throw Failure.INVALID.because(
                    "'" + wanted + "' is the start of " + matches.size() + " node ids", "give more of the id");
        }
        List<Address> configured =
                new ArrayList<>(selection.configured(address) == null ? List.of() : List.of(address));
        for (KnownPeer peer : matches) {
            peer.removed = true;
            configured.addAll(peer.configuredAs);
            PeerSession session = sessions.open.get(peer.node);
            if (session != null) {
                sendByeAndEnd(session, true, "the operator removed this link");
            }
        }
        book.changed();
        return Optional.of(configured);
    }

    /** One address of each neighbour that lets itself be discovered; none if this node keeps out of discovery. */
    @Override
    public List<Address> neighbourAddresses() {
        return noDiscovery
                ? List.of()
                : sessions.open.keySet().stream()
                        .flatMap(node -> book.getOrAdd(node).addresses.stream().limit(1))
                        .toList();
    }

    @Override
    public Json status() {
        return new Json().put("knownPeers", book.all().size()).put("discovery", !noDiscovery);
    }

    @Override
    public void stop() {
        sessions.open.values().forEach(session -> session.send(new MeshMessage.Bye(false, "the node is stopping")));
        book.save();
    }
}
