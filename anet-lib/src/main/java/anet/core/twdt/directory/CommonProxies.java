package anet.core.twdt.directory;

import anet.crypto.Sha256;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The few proxies that all standing chains of a locked cluster end at, on one day. Spies can tell where a query set out
 * from, so a proxy hides an author only among the others who use it. An open cluster has none, since anybody there could
 * make up the keys that win.
 */
final class CommonProxies {
    private static final int MEMBERS_PER_PROXY = 100;

    /** A proxy needs another for its own chain, and so does a node whose guard is one. */
    private static final int FEWEST = 2;

    private CommonProxies() {}

    /**
     * Ranks the candidates by rendezvous hashing, on which nodes that know the same members agree.
     *
     * @param secret gives each node an order of preference that others cannot tell
     */
    static List<NodeId> of(List<NodeId> candidates, long day, long secret) {
        List<NodeId> all = ranked(candidates, day, 0);
        return ranked(
                all.subList(0, Math.min(all.size(), Math.max(FEWEST, all.size() / MEMBERS_PER_PROXY))), day, secret);
    }

    private static List<NodeId> ranked(List<NodeId> nodes, long day, long salt) {
        Map<byte[], NodeId> byHash = new TreeMap<>(Arrays::compareUnsigned);
        nodes.forEach(node -> byHash.put(
                Sha256.of(new ByteWriter()
                        .text("anet proxy v1")
                        .i64(day)
                        .i64(salt)
                        .raw(node.toBytes())
                        .toBytes()),
                node));
        return List.copyOf(byHash.values());
    }
}
