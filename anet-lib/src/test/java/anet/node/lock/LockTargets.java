package anet.node.lock;

import anet.FuzzTarget;
import anet.base.AnetException;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

public final class LockTargets {
    private LockTargets() {}

    /** It signs what it is given, since a member can sign anything. */
    public static FuzzTarget entries() throws AnetException {
        SigningKey key = SigningKey.generate(new Random(1));
        NodeId node = key.verifyingKey().nodeId();
        LockLog first = Administrator.lock(
                key,
                SigningKey.generate(new Random(2)).verifyingKey(),
                Map.of(node, "a"),
                ClusterSecret.generate(new Random(3)),
                0);
        LockLog log = Administrator.of(first, key, 1)
                .invite(new Statement.Invitation(node, 1, 9, "b"))
                .grant(node)
                .result();
        List<byte[]> seeds = Stream.concat(
                        log.entries().stream(),
                        Stream.of(
                                        new Statement.Join(node, ""),
                                        new Statement.Revoke(node, Set.of(node)),
                                        new Statement.Remove(node, true, log.ids()))
                                .map(statement -> LockEntry.sign(key, log.id(), 2, statement)))
                .map(entry -> new ByteReader(entry.write(new ByteWriter()).toBytes()).bytes())
                .toList();
        return new FuzzTarget("lock", seeds, body -> {
            byte[] signature = key.sign(
                    new ByteWriter().text("anet lock entry v1").raw(body).toBytes());
            LockLog next = log.with(LockEntry.readAll(
                    new ByteReader(new ByteWriter().bytes(body).raw(signature).toBytes())));
            next.nodes().keySet().forEach(next::proofOf);
        });
    }
}
