package anet.core.twdt.directory;

import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.List;
import java.util.Set;

/**
 * What a node publishes to its cluster about itself: whether it relays, its neighbours, and the subnets that it is an
 * exit to. It is stored in a record signed by the node's key.
 *
 * <pre>flag relays, list(16 bytes neighbour), list(text exit subnet)</pre>
 */
public record Descriptor(VerifyingKey key, boolean relays, Set<NodeId> neighbours, List<String> exits) {
    /** With this limit and {@link #MAX_EXITS}, a descriptor always fits the body of its record. */
    static final int MAX_NEIGHBOURS = 512;

    public static final int MAX_EXITS = 32;

    public static Descriptor read(VerifyingKey key, byte[] value) {
        ByteReader in = new ByteReader(value);
        return new Descriptor(
                key,
                in.flag(),
                new NodeSet(in.list(MAX_NEIGHBOURS, NodeId::read)),
                in.list(MAX_EXITS, member -> member.text(160)));
    }

    public byte[] toBytes() {
        return new ByteWriter()
                .flag(relays)
                .list(neighbours, (out, node) -> out.raw(node.toBytes()))
                .list(exits, ByteWriter::text)
                .toBytes();
    }

    int entries() {
        return neighbours.size() + 2 * exits.size();
    }
}
