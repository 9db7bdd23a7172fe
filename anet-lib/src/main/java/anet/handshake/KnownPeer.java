package anet.handshake;

import anet.packet.Address;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An entry of the {@link AddressBook}: another node's id, its addresses, and the state of redialling it. */
final class KnownPeer {
    final NodeId node;
    final Backoff backoff = new Backoff();
    /** Empty for a peer that cannot be dialled or stays out of peer exchange. */
    List<Address> addresses = List.of();
    /** The configured addresses that were found to lead to this peer. */
    final Set<Address> configuredAs = new LinkedHashSet<>();
    /**
     * Whether a link to this peer is open or was lost by accident. A lost link is redialled, which heals a partition.
     */
    boolean neighbour;
    /** Whether the operator removed this peer. */
    boolean removed;

    /** The incarnation whose link was last replaced by that of another. If it returns, the peer has not just restarted. */
    @Nullable
    Long replacedIncarnation;

    /** Of two daemons with this peer's key, the incarnation that keeps the link. */
    @Nullable
    Long originalIncarnation;

    KnownPeer(NodeId node) {
        this.node = node;
    }

    static KnownPeer read(ByteReader in) {
        KnownPeer peer = new KnownPeer(NodeId.read(in));
        peer.addresses = Address.readAll(in);
        peer.configuredAs.addAll(Address.readAll(in));
        peer.neighbour = in.flag();
        peer.removed = in.flag();
        return peer;
    }

    void write(ByteWriter out) {
        Address.writeAll(out.raw(node.toBytes()), addresses);
        Address.writeAll(out, List.copyOf(configuredAs)).flag(neighbour).flag(removed);
    }

    /** Whether evicting this entry would lose nothing but an address. */
    boolean dispensable() {
        return !neighbour && !removed && configuredAs.isEmpty();
    }
}
