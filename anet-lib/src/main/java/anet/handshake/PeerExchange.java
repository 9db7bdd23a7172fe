package anet.handshake;

import anet.module.HandshakeProtocol;
import anet.packet.Address;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * Discovers peers by asking neighbours for the nodes that they know, and answers the same request from neighbours. A
 * node with discovery turned off does neither.
 */
final class PeerExchange {
    private static final Duration FIRST_WAIT = Duration.ofSeconds(1);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(2);

    private final HandshakeProtocol.Context context;
    private final AddressBook book;
    private final PeerSessions sessions;
    private final boolean discovery;
    private Duration wait = FIRST_WAIT;
    private long askedNanos;

    PeerExchange(HandshakeProtocol.Context context, AddressBook book, PeerSessions sessions, boolean discovery) {
        this.context = context;
        this.book = book;
        this.sessions = sessions;
        this.discovery = discovery;
    }

    /** Leaves out loopback addresses that came from another machine, since they would lead back to this machine. */
    static List<Address> usable(PeerSession source, List<Address> addresses) {
        return addresses.stream()
                .filter(address -> !address.isLoopback() || source.connection.sameMachine())
                .toList();
    }

    private boolean takesPart(PeerSession session) {
        return discovery && session.hello != null && session.hello.discoverable();
    }

    /** Resets the interval between requests, which doubles after each request. */
    void linksChanged() {
        wait = FIRST_WAIT;
        askedNanos = context.steadyNanos();
    }

    void tick() {
        boolean enoughLinks = sessions.open.size() >= context.minConnections();
        if (sessions.open.isEmpty()
                || context.steadyNanos() - askedNanos < (enoughLinks ? LONGEST_WAIT : wait).toNanos()) {
            return;
        }
        askedNanos = context.steadyNanos();
        wait = Collections.min(List.of(wait.multipliedBy(2), LONGEST_WAIT));
        List<PeerSession> willing =
                sessions.open.values().stream().filter(this::takesPart).toList();
        if (!willing.isEmpty()) {
            willing.get(context.random().nextInt(willing.size())).send(new MeshMessage.AskPeers());
        }
    }

    void share(PeerSession session) {
        if (takesPart(session)) {
            session.send(new MeshMessage.Peers(book.sample(session.peer(), sessions.open::containsKey)));
        }
    }

    void learn(PeerSession session, MeshMessage.Peers told) {
        if (takesPart(session)) {
            for (MeshMessage.Listing peer : told.peers()) {
                if (!sessions.open.containsKey(peer.node())) {
                    book.heardOf(peer.node(), usable(session, peer.addresses()));
                }
            }
        }
    }
}
