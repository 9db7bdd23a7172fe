package anet.handshake;

import anet.module.HandshakeProtocol;
import anet.packet.Address;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** Asks neighbours whom they know, and answers the same question. A node without discovery does neither. */
final class PeerExchange {
    private static final Duration FIRST_WAIT = Duration.ofSeconds(1);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(2);

    private final HandshakeProtocol.Context context;
    private final AddressBook book;
    private final PeerSessions links;
    private final boolean discovery;
    private Duration wait = FIRST_WAIT;
    private long askedNanos;

    PeerExchange(HandshakeProtocol.Context context, AddressBook book, PeerSessions links, boolean discovery) {
        this.context = context;
        this.book = book;
        this.links = links;
        this.discovery = discovery;
    }

    /** A loopback address from another machine would lead back to this one. */
    static List<Address> usable(PeerSession source, List<Address> addresses) {
        return addresses.stream()
                .filter(address -> !address.isLoopback() || source.connection.sameMachine())
                .toList();
    }

    private boolean takesPart(PeerSession session) {
        return discovery && session.hello != null && session.hello.discoverable();
    }

    /** After a change of links the questions come quickly, then ever more rarely. */
    void linksChanged() {
        wait = FIRST_WAIT;
        askedNanos = context.steadyNanos();
    }

    void tick() {
        boolean content = links.open.size() >= context.minConnections();
        if (links.open.isEmpty() || context.steadyNanos() - askedNanos < (content ? LONGEST_WAIT : wait).toNanos()) {
            return;
        }
        askedNanos = context.steadyNanos();
        wait = Collections.min(List.of(wait.multipliedBy(2), LONGEST_WAIT));
        List<PeerSession> willing =
                links.open.values().stream().filter(this::takesPart).toList();
        if (!willing.isEmpty()) {
            willing.get(context.random().nextInt(willing.size())).send(new MeshMessage.AskPeers());
        }
    }

    void share(PeerSession session) {
        if (takesPart(session)) {
            session.send(new MeshMessage.Peers(book.sample(session.peer(), links.open::containsKey)));
        }
    }

    void learn(PeerSession session, MeshMessage.Peers told) {
        if (takesPart(session)) {
            for (MeshMessage.Listing peer : told.peers()) {
                if (!links.open.containsKey(peer.node())) {
                    book.heardOf(peer.node(), usable(session, peer.addresses()));
                }
            }
        }
    }
}
