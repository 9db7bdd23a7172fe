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
public final class Mesh implements HandshakeProtocol {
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

    private final Links links = new Links();
    private Context context;
    private PeerBook book;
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
        book = new PeerBook(given);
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
            Meeting meeting = gone.connection == null ? null : links.meetings.get(gone.connection);
            if (meeting != null) {
                dismiss(meeting, true, "it is no longer configured");
            }
            gone.rest();
            gone.report(Optional.of(LinkLoss.of("it is no longer configured")));
        }
        for (Meeting meeting : List.copyOf(links.meetings.values())) {
            if (meeting.hello == null || agreeOnTerms(meeting)) {
                Terms.update(context, meeting);
            }
        }
        List<Meeting> open = List.copyOf(links.open.values());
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
        for (Meeting meeting : List.copyOf(links.meetings.values())) {
            meeting.heardNanos += pausedNanos;
            if (meeting.open && !heartbeat.beat(meeting)) {
                end(meeting, LinkLoss.of("silent for " + Units.formatDuration(timeout)), false);
            } else if (!meeting.open && now - meeting.startedNanos > GREETING_DEADLINE.toNanos()) {
                end(meeting, LinkLoss.of("no greeting within " + Units.formatDuration(GREETING_DEADLINE)), false);
            }
        }
        selection.dialWhoIsDue();
        exchange.tick();
    }

    private void prune() {
        Meeting surplus = selection.surplus();
        if (surplus != null) {
            dismiss(surplus, true, "both ends have links enough");
        }
    }

    @Override
    public void secured(ManagedConnection connection) {
        List<Meeting> greeting = links.meetings.values().stream()
                .filter(other -> other.dialled == null && !other.open)
                .toList();
        if (greeting.size() >= MAX_GREETINGS) {
            dismiss(greeting.get(0), false, "no greeting yet, and " + MAX_GREETINGS + " newer links are waiting");
        }
        Meeting meeting =
                links.meetings.computeIfAbsent(connection, accepted -> new Meeting(accepted, context.steadyNanos()));
        if (meeting.peer().equals(context.self())) {
            if (meeting.configured != null) {
                meeting.configured.self = meeting.configured.address.equals(meeting.dialled);
            }
            // The accepting side waits for the dialling one to find out and hang up.
            if (meeting.dialled != null) {
                end(meeting, new LinkLoss("that is this node itself, or a copy of its home", true), true);
            }
            return;
        }
        boolean invited = meeting.configured != null && !meeting.configured.waiters.isEmpty();
        meeting.told = context.requirements();
        meeting.send(new MeshMessage.Hello(
                incarnation,
                !noDiscovery,
                invited,
                timeout.toMillis(),
                context.ownAddresses(),
                context.requirements()));
    }

    @Override
    public void packet(ManagedConnection connection, Aep packet) {
        Meeting meeting = requireNonNull(links.meetings.get(connection));
        MeshMessage message = MeshMessage.read(packet.data());
        if (message instanceof MeshMessage.Bye bye) {
            end(meeting, LinkLoss.of("it said: " + bye.reason()), bye.stayAway());
        } else if (message instanceof MeshMessage.Hello hello && meeting.hello == null) {
            greeted(meeting, hello);
        } else if (meeting.hello == null) {
            throw new MalformedException("the handshake did not begin with a hello");
        } else if (message instanceof MeshMessage.Accept && !meeting.open) {
            accepted(meeting);
        } else if (message instanceof MeshMessage.Ping ping) {
            heartbeat.pinged(meeting, ping);
        } else if (message instanceof MeshMessage.Pong pong) {
            heartbeat.answered(meeting, pong);
        } else if (message instanceof MeshMessage.Requirements requirements) {
            requirementsChanged(meeting, requirements.all());
        } else if (message instanceof MeshMessage.AskPeers) {
            exchange.share(meeting);
        } else if (message instanceof MeshMessage.Peers peers) {
            exchange.learn(meeting, peers);
        }
    }

    private void greeted(Meeting meeting, MeshMessage.Hello hello) {
        meeting.hello = hello;
        KnownPeer peer = book.met(meeting.peer());
        if (meeting.expected != null && meeting.expected != peer) {
            // Somebody else lives at that address now.
            meeting.expected.backoff.failed(context, true);
        }
        meeting.expected = meeting.dialled == null ? null : peer;
        List<Address> advertised = PeerExchange.usable(meeting, hello.addresses());
        peer.addresses = hello.discoverable() ? advertised : List.of();
        selection.identify(meeting, peer, advertised);
        peer.removed &= !hello.invited() && meeting.configured == null;
        if (peer.removed) {
            dismiss(meeting, true, "the operator removed this link; 'anetctl peers add' on either node restores it");
            return;
        }
        meeting.required = hello.requirements();
        if (!agreeOnTerms(meeting)) {
            return;
        }
        // Before any refusal for lack of room, so that a newcomer has others to turn to.
        exchange.share(meeting);
        if (!hasLastWord(meeting)) {
            accept(meeting);
        }
    }

    /** Weighing them is slow, so of a burst only the last is weighed. */
    private void requirementsChanged(Meeting meeting, List<SecurityRequirement> required) {
        meeting.required = required;
        if (!meeting.weighing) {
            meeting.weighing = true;
            context.afterBatch(() -> {
                meeting.weighing = false;
                if (links.meetings.get(meeting.connection) == meeting) {
                    agreeOnTerms(meeting);
                }
            });
        }
    }

    private boolean agreeOnTerms(Meeting meeting) {
        Optional<String> objection = Terms.objection(context, meeting);
        objection.ifPresent(reason -> dismiss(meeting, true, reason));
        return objection.isEmpty();
    }

    private boolean hasLastWord(Meeting meeting) {
        return context.self().compareTo(meeting.peer()) < 0;
    }

    private boolean accept(Meeting meeting) {
        if (!links.open.containsKey(meeting.peer()) && links.taken() >= context.maxConnections()) {
            dismiss(
                    meeting,
                    true,
                    "node " + context.self().brief() + " has its maxConnections of " + context.maxConnections());
            return false;
        }
        meeting.accepted = true;
        meeting.send(new MeshMessage.Accept());
        return true;
    }

    private void accepted(Meeting meeting) {
        Meeting older = links.open.get(meeting.peer());
        if (hasLastWord(meeting)) {
            if (older != null
                    && requireNonNull(older.hello).incarnation()
                            == requireNonNull(meeting.hello).incarnation()) {
                dismiss(meeting, false, "there is a link already");
                return;
            }
            if (!accept(meeting)) {
                return;
            }
        }
        if (older != null) {
            end(older, LinkLoss.of("a new link takes its place"), false);
        }
        meeting.open = true;
        links.open.put(meeting.peer(), meeting);
        KnownPeer peer = book.met(meeting.peer());
        peer.neighbour = true;
        peer.backoff.opened();
        context.log().info("linked to {} in cluster {}", meeting, context.cluster());
        meeting.connection.open();
        heartbeat.ping(meeting);
        exchange.linksChanged();
        if (meeting.configured != null) {
            meeting.configured.backoff.opened();
            meeting.configured.lastFailure = "";
            meeting.configured.report(Optional.empty());
        }
        selection.dialWhoIsDue();
    }

    @Override
    public void lost(ManagedConnection connection, LinkLoss loss) {
        Meeting meeting = links.meetings.get(connection);
        if (meeting == null) {
            connection.close();
        } else {
            end(meeting, loss, loss.refused());
        }
    }

    private void dismiss(Meeting meeting, boolean stayAway, String reason) {
        meeting.send(new MeshMessage.Bye(stayAway, reason));
        end(meeting, LinkLoss.of(reason), stayAway);
    }

    private void end(Meeting meeting, LinkLoss loss, boolean stayAway) {
        links.meetings.remove(meeting.connection);
        if (meeting.open) {
            links.open.remove(meeting.peer());
            exchange.linksChanged();
        }
        KnownPeer peer = meeting.hello == null ? meeting.expected : book.find(meeting.peer());
        boolean duplicate = !meeting.open && meeting.hello != null && links.open.containsKey(meeting.peer());
        if (!duplicate) {
            log(meeting, loss);
            if (peer != null) {
                backOff(peer.backoff, meeting, stayAway);
                peer.neighbour &= !stayAway;
                book.changed();
            }
        }
        ConfiguredPeer entry = meeting.configured;
        if (entry == null) {
            meeting.connection.close();
            return;
        }
        meeting.connection.hold(loss.reason());
        backOff(entry.backoff, meeting, stayAway);
        entry.inUse = false;
        entry.lastFailure = loss.reason();
        entry.report(duplicate ? Optional.empty() : Optional.of(loss));
        if (duplicate || entry.self) {
            entry.rest();
        }
    }

    private void backOff(Backoff backoff, Meeting meeting, boolean stayAway) {
        if (meeting.open && context.steadyNanos() - meeting.startedNanos > SETTLED.toNanos()) {
            backoff.reset();
        }
        backoff.failed(context, stayAway);
    }

    private void log(Meeting meeting, LinkLoss loss) {
        if (meeting.open) {
            context.log().info("lost the link to {}: {}", meeting, loss.reason());
        } else if (meeting.dialled == null
                || (meeting.configured != null && !meeting.configured.lastFailure.equals(loss.reason()))) {
            context.log().warn("no link to {}: {}", meeting, loss.reason());
        } else {
            context.log().debug("no link to {}: {}", meeting, loss.reason());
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
        Meeting attempt = entry.connection == null ? null : links.meetings.get(entry.connection);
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
            Meeting meeting = links.open.get(peer.node);
            if (meeting != null) {
                dismiss(meeting, true, "the operator removed this link");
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
        links.open.values().forEach(meeting -> meeting.send(new MeshMessage.Bye(false, "the node is stopping")));
        book.save();
    }
}
