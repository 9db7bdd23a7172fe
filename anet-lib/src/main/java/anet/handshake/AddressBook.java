package anet.handshake;

import anet.base.AnetException;
import anet.module.HandshakeProtocol;
import anet.module.Storage;
import anet.packet.Address;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The peers of one cluster that this node has met or heard of, with their addresses. It is saved across restarts. */
final class AddressBook {
    static final int MAX_PEERS = 256;
    private static final int MIN_ID_PREFIX = 4;
    private static final String TABLE = "peers";
    private static final byte[] KEY = {1};
    private static final Duration SAVE_DELAY = Duration.ofMillis(200);

    private final HandshakeProtocol.Context context;
    private final Storage storage;
    private final Map<NodeId, KnownPeer> peers = new LinkedHashMap<>();
    private boolean loaded;
    private boolean unsaved;

    AddressBook(HandshakeProtocol.Context context) throws IOException {
        this.context = context;
        this.storage =
                context.openStorage(new Storage.Layout("peers-" + context.cluster(), 1, List.of(TABLE), List.of()));
        storage.onDamage(Storage.DamagedCopy::ignore);
    }

    /** Loads the saved peers, and then runs {@code then}, even if they turned out to be unreadable. */
    void load(Runnable then) {
        storage.submit(
                tables -> {
                    byte[] saved = tables.get(TABLE).get(KEY);
                    return saved == null
                            ? List.<KnownPeer>of()
                            : new ByteReader(saved).list(Integer.MAX_VALUE, KnownPeer::read);
                },
                remembered -> {
                    remembered.forEach(peer -> peers.putIfAbsent(peer.node, peer));
                    loaded = true;
                    then.run();
                },
                error -> {
                    context.log().warn("the remembered peers are lost: {}", error.getMessage());
                    loaded = true;
                    then.run();
                });
    }

    boolean loaded() {
        return loaded;
    }

    Collection<KnownPeer> all() {
        return peers.values();
    }

    @Nullable
    KnownPeer find(NodeId node) {
        return peers.get(node);
    }

    /** The peers that an operator may mean by an address, or by the start of a node id. */
    List<KnownPeer> matching(String wanted, PeerSessions sessions) throws AnetException {
        Address address = Address.parse(wanted);
        return peers.values().stream()
                .filter(peer -> !peer.removed || !peer.configuredAs.isEmpty())
                .filter(peer -> peer.configuredAs.contains(address)
                        || peer.addresses.contains(address)
                        || (wanted.length() >= MIN_ID_PREFIX
                                && peer.node.hex().startsWith(wanted.toLowerCase(Locale.ROOT)))
                        || sessions.comesFrom(peer, wanted))
                .toList();
    }

    /** The peer that a configured address is known to lead to, if any. */
    @Nullable
    KnownPeer findByConfiguredAddress(Address configured) {
        for (KnownPeer peer : peers.values()) {
            if (peer.configuredAs.contains(configured)) {
                return peer;
            }
        }
        return null;
    }

    /** Returns the node's entry, creating it if need be. A full book first evicts its least promising peer. */
    KnownPeer getOrAdd(NodeId node) {
        if (!peers.containsKey(node) && peers.size() >= MAX_PEERS) {
            evict();
        }
        changed();
        return peers.computeIfAbsent(node, KnownPeer::new);
    }

    private void evict() {
        peers.values().stream()
                .filter(peer -> !peer.removed && peer.configuredAs.isEmpty())
                .max(Comparator.comparing(KnownPeer::dispensable).thenComparingInt(peer -> peer.backoff.failures()))
                .ifPresent(peer -> peers.remove(peer.node));
    }

    /**
     * Records the addresses that a neighbour reports for a node. A known node's addresses are replaced only if
     * connecting to that node has been failing.
     */
    void heardOf(NodeId node, List<Address> addresses) {
        KnownPeer known = peers.get(node);
        boolean news = known == null || (known.backoff.failures() > 0 && !known.addresses.equals(addresses));
        if (news && !addresses.isEmpty() && !node.equals(context.self())) {
            KnownPeer peer = getOrAdd(node);
            peer.addresses = addresses;
            peer.backoff.reset();
        }
    }

    /** A random choice of the peers that are not known to be unreachable. */
    List<MeshMessage.Listing> sample(NodeId asker, Predicate<NodeId> linked) {
        List<MeshMessage.Listing> pool = new ArrayList<>();
        for (KnownPeer peer : peers.values()) {
            boolean promising = peer.backoff.failures() == 0 || linked.test(peer.node);
            if (promising && !peer.removed && !peer.addresses.isEmpty() && !peer.node.equals(asker)) {
                pool.add(new MeshMessage.Listing(peer.node, peer.addresses));
            }
        }
        List<MeshMessage.Listing> chosen = new ArrayList<>();
        while (!pool.isEmpty() && chosen.size() < MeshMessage.MAX_SHARED_PEERS) {
            chosen.add(pool.remove(context.random().nextInt(pool.size())));
        }
        return chosen;
    }

    void changed() {
        if (!unsaved) {
            unsaved = true;
            context.schedule(SAVE_DELAY, this::save);
        }
    }

    void save() {
        if (!unsaved || !loaded) {
            unsaved = false;
            return;
        }
        unsaved = false;
        byte[] saved = new ByteWriter()
                .list(peers.values(), (out, peer) -> peer.write(out))
                .toBytes();
        storage.submit(
                tables -> {
                    tables.get(TABLE).put(KEY, saved);
                    return true;
                },
                done -> {},
                error -> context.log().warn("cannot remember the peers: {}", error.getMessage()));
    }
}
