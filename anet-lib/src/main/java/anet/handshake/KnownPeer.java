package anet.handshake;

import anet.packet.Address;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What a node remembers of another. */
final class KnownPeer {
    final NodeId node;
    final Backoff backoff = new Backoff();
    /** Empty for a peer that cannot be dialled or stays out of peer exchange. */
    List<Address> addresses = List.of();
    /** The configured addresses that were found to lead to it. */
    final Set<Address> configuredAs = new LinkedHashSet<>();
    /** Whether a link to it is open, or was lost by accident: that one is redialled, which heals a partition. */
    boolean neighbour;
    /** Whether the operator removed it. */
    boolean removed;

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

    /** Whether forgetting it would lose nothing but an address. */
    boolean dispensable() {
        return !neighbour && !removed && configuredAs.isEmpty();
    }
}
