package anet.handshake;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Json;
import anet.base.Units;
import anet.module.Connection;
import anet.module.HandshakeProtocol;
import anet.module.LinkLoss;
import anet.module.ManagedConnection;
import anet.module.SecurityRequirement;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.MalformedException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The {@code mesh} handshake: greets each secured link, keeps one per peer, and finds silence by heartbeat. */
public final class MeshHandshake implements HandshakeProtocol {
    private static final Duration LONGEST_TICK = Duration.ofMillis(500);
    private static final Duration GREETING_DEADLINE = Duration.ofSeconds(20);
    /** A link that lasted this long was a success, whatever ended it. */
    private static final Duration SETTLED = Duration.ofSeconds(10);

    /** Of the links that came in and are not open yet. When one more comes, the oldest is dropped. */
    private static final int MAX_GREETINGS = 64;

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

    private final PeerSessions links = new PeerSessions();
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
        }
    }

    @Initializer
    @Override
    public void start(Context given) throws IOException {
        context = given;
        incarnation = given.random().nextLong();
        tickedNanos = given.steadyNanos();
        book = new AddressBook(given);
        selection = new PeerSelection(given, book, links, !noDiscovery);
        exchange = new PeerExchange(given, book, links, !noDiscovery);
        heartbeat = new Heartbeat(given, links, timeout);
        selection.reconfigure();
        book.load(this::reconfigured);
        given.repeat(tickInterval(), this::tick);
        given.repeat(PRUNE_INTERVAL, this::prune);
    }

    @Override
    public void reconfigured() {
        for (ConfiguredPeer gone : selection.reconfigure()) {
            PeerSession session = gone.connection == null ? null : links.meetings.get(gone.connection);
            if (session != null) {
                dismiss(session, true, "it is no longer configured");
            }
            gone.rest();
            gone.report(Optional.of(LinkLoss.of("it is no longer configured")));
        }
        for (PeerSession session : List.copyOf(links.meetings.values())) {
            if (session.hello == null || agreeOnTerms(session)) {
                RequirementExchange.update(context, session);
            }
        }
        List<PeerSession> open = List.copyOf(links.open.values());
        for (int index = open.size() - 1; index >= context.maxConnections(); index--) {
            dismiss(open.get(index), true, "maxConnections was lowered to " + context.maxConnections());
        }
        selection.dialWhoIsDue();
    }

    private Duration tickInterval() {
        return Duration.ofMillis(Math.min(LONGEST_TICK.toMillis(), timeout.toMillis() / Heartbeat.PINGS_PER_TIMEOUT));
    }

    private void tick() {
        long now = context.steadyNanos();
        // A pause of this node's own is not the peers' silence: what they sent meanwhile is still to be read.
        long pausedNanos = Math.max(0, now - tickedNanos - 2 * tickInterval().toNanos());
        tickedNanos = now;
        for (PeerSession session : List.copyOf(links.meetings.values())) {
            session.heardNanos += pausedNanos;
            if (session.open && !heartbeat.beat(session)) {
                end(session, LinkLoss.of("silent for " + Units.formatDuration(timeout)), false);
            } else if (!session.open && now - session.startedNanos > GREETING_DEADLINE.toNanos()) {
                end(session, LinkLoss.of("no greeting within " + Units.formatDuration(GREETING_DEADLINE)), false);
            }
        }
        selection.dialWhoIsDue();
        exchange.tick();
    }

    private void prune() {
        PeerSession surplus = selection.surplus();
        if (surplus != null) {
            dismiss(surplus, true, "both ends have links enough");
        }
    }

    @Override
    public void secured(ManagedConnection connection) {
        List<PeerSession> greeting = links.meetings.values().stream()
                .filter(other -> other.dialled == null && !other.open)
                .toList();
        if (greeting.size() >= MAX_GREETINGS) {
            dismiss(greeting.get(0), false, "no greeting yet, and " + MAX_GREETINGS + " newer links are waiting");
        }
        PeerSession session = links.meetings.computeIfAbsent(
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
        session.told = context.requirements();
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
        PeerSession session = requireNonNull(links.meetings.get(connection));
        MeshMessage message = MeshMessage.read(packet.data());
        if (message instanceof MeshMessage.Bye bye) {
            end(session, LinkLoss.of("it said: " + bye.reason()), bye.stayAway());
        } else if (message instanceof MeshMessage.Hello hello && session.hello == null) {
            greeted(session, hello);
        } else if (session.hello == null) {
            throw new MalformedException("the handshake did not begin with a hello");
        } else if (message instanceof MeshMessage.Accept && !session.open) {
            accepted(session);
        } else if (message instanceof MeshMessage.Ping ping) {
            heartbeat.pinged(session, ping);
        } else if (message instanceof MeshMessage.Pong pong) {
            heartbeat.answered(session, pong);
        } else if (message instanceof MeshMessage.Requirements requirements) {
            requirementsChanged(session, requirements.all());
        } else if (message instanceof MeshMessage.AskPeers) {
            exchange.share(session);
        } else if (message instanceof MeshMessage.Peers peers) {
            exchange.learn(session, peers);
        }
    }

    private void greeted(PeerSession session, MeshMessage.Hello hello) {
        session.hello = hello;
        KnownPeer peer = book.met(session.peer());
        if (session.expected != null && session.expected != peer) {
            // Somebody else lives at that address now.
            session.expected.backoff.failed(context, true);
        }
        session.expected = session.dialled == null ? null : peer;
        List<Address> advertised = PeerExchange.usable(session, hello.addresses());
        peer.addresses = hello.discoverable() ? advertised : List.of();
        selection.identify(session, peer, advertised);
        peer.removed &= !hello.invited() && session.configured == null;
        if (peer.removed) {
            dismiss(session, true, "the operator removed this link; 'anetctl peers add' on either node restores it");
            return;
        }
        session.required = hello.requirements();
        if (!agreeOnTerms(session)) {
            return;
        }
        // Before any refusal for lack of room, so that a newcomer has others to turn to.
        exchange.share(session);
        if (!hasLastWord(session)) {
            accept(session);
        }
    }

    /** Weighing them is slow, so of a burst only the last is weighed. */
    private void requirementsChanged(PeerSession session, List<SecurityRequirement> required) {
        session.required = required;
        if (!session.weighing) {
            session.weighing = true;
            context.afterBatch(() -> {
                session.weighing = false;
                if (links.meetings.get(session.connection) == session) {
                    agreeOnTerms(session);
                }
            });
        }
    }

    private boolean agreeOnTerms(PeerSession session) {
        Optional<String> objection = RequirementExchange.objection(context, session);
        objection.ifPresent(reason -> dismiss(session, true, reason));
        return objection.isEmpty();
    }

    private boolean hasLastWord(PeerSession session) {
        return context.self().compareTo(session.peer()) < 0;
    }

    private boolean accept(PeerSession session) {
        if (!links.open.containsKey(session.peer()) && links.taken() >= context.maxConnections()) {
            dismiss(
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
        PeerSession older = links.open.get(session.peer());
        if (hasLastWord(session)) {
            if (older != null
                    && requireNonNull(older.hello).incarnation()
                            == requireNonNull(session.hello).incarnation()) {
                dismiss(session, false, "there is a link already");
                return;
            }
            if (!accept(session)) {
                return;
            }
        }
        if (older != null) {
            end(older, LinkLoss.of("a new link takes its place"), false);
        }
        session.open = true;
        links.open.put(session.peer(), session);
        KnownPeer peer = book.met(session.peer());
        peer.neighbour = true;
        peer.backoff.opened();
        context.log().info("linked to {} in cluster {}", session, context.cluster());
        session.connection.open();
        heartbeat.ping(session);
        exchange.linksChanged();
        if (session.configured != null) {
            session.configured.backoff.opened();
            session.configured.lastFailure = "";
            session.configured.report(Optional.empty());
        }
        selection.dialWhoIsDue();
    }

    @Override
    public void lost(ManagedConnection connection, LinkLoss loss) {
        PeerSession session = links.meetings.get(connection);
        if (session == null) {
            connection.close();
        } else {
            end(session, loss, loss.refused());
        }
    }

    private void dismiss(PeerSession session, boolean stayAway, String reason) {
        session.send(new MeshMessage.Bye(stayAway, reason));
        end(session, LinkLoss.of(reason), stayAway);
    }

    private void end(PeerSession session, LinkLoss loss, boolean stayAway) {
        links.meetings.remove(session.connection);
        if (session.open) {
            links.open.remove(session.peer());
            exchange.linksChanged();
        }
        KnownPeer peer = session.hello == null ? session.expected : book.find(session.peer());
        boolean duplicate = !session.open && session.hello != null && links.open.containsKey(session.peer());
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
            entry.rest();
        }
    }

    private void backOff(Backoff backoff, PeerSession session, boolean stayAway) {
        if (session.open && context.steadyNanos() - session.startedNanos > SETTLED.toNanos()) {
            backoff.reset();
        }
        backoff.failed(context, stayAway);
    }

    private void log(PeerSession session, LinkLoss loss) {
        if (session.open) {
            context.log().info("lost the link to {}: {}", session, loss.reason());
        } else if (session.dialled == null
                || (session.configured != null && !session.configured.lastFailure.equals(loss.reason()))) {
            context.log().warn("no link to {}: {}", session, loss.reason());
        } else {
            context.log().debug("no link to {}: {}", session, loss.reason());
        }
    }

    @Override
    public void join(Address peer, Consumer<Optional<LinkLoss>> outcome) {
        ConfiguredPeer entry = requireNonNull(selection.configured(peer));
        if (entry.connection != null && entry.connection.state() == Connection.State.OPEN) {
            outcome.accept(Optional.empty());
            return;
        }
        // An attempt that is under way may have said hello without the operator's word.
        PeerSession attempt = entry.connection == null ? null : links.meetings.get(entry.connection);
        if (attempt != null && entry.waiters.isEmpty() && attempt.hello != null) {
            end(attempt, LinkLoss.of("dialling again"), false);
        }
        entry.waiters.add(outcome);
        entry.backoff.reset();
        selection.dialWhoIsDue();
    }

    @Override
    public Optional<List<Address>> remove(String wanted) throws AnetException {
        Address address = Address.parse(wanted);
        List<KnownPeer> matches = book.matching(wanted, links);
        if (matches.isEmpty()) {
            return selection.configured(address) == null ? Optional.empty() : Optional.of(List.of(address));
        }
        // An address may have had several tenants, but the start of an id must be that of one node.
        if (matches.size() > 1 && !wanted.contains(":")) {
            throw Failure.INVALID.because(
                    "'" + wanted + "' is the start of " + matches.size() + " node ids", "give more of the id");
        }
        List<Address> configured =
                new ArrayList<>(selection.configured(address) == null ? List.of() : List.of(address));
        for (KnownPeer peer : matches) {
            peer.removed = true;
            configured.addAll(peer.configuredAs);
            PeerSession session = links.open.get(peer.node);
            if (session != null) {
                dismiss(session, true, "the operator removed this link");
            }
        }
        book.changed();
        return Optional.of(configured);
    }

    @Override
    public Json status() {
        return new Json().put("knownPeers", book.all().size()).put("discovery", !noDiscovery);
    }

    @Override
    public void stop() {
        links.open.values().forEach(session -> session.send(new MeshMessage.Bye(false, "the node is stopping")));
        book.save();
    }
}
