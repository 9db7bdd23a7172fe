package anet.node.lock;

import anet.config.NodeConfig;
import anet.crypto.ClusterSecret;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What one entry of the log says. A key that is no node's, such as an invite's, is named by its hash too. */
public sealed interface Statement {
    /** The number on the wire. Entries are sent in this order, in which none comes before what it depends on. */
    int kind();

    void write(ByteWriter out);

    /** Null for a kind of a later version. */
    static @Nullable Statement read(int kind, ByteReader in) {
        return switch (kind) {
            case 1 -> new Lock(NodeId.read(in));
            case 2 -> new Grant(NodeId.read(in));
            case 3 -> new Remove(NodeId.read(in), in.flag(), LockEntry.readIds(in));
            case 4 -> new Invitation(NodeId.read(in), in.count(Invitation.MAX_USES), in.i64(), readName(in));
            case 5 -> new Revoke(NodeId.read(in), new TreeSet<>(in.list(Invitation.MAX_USES, NodeId::read)));
            case 6 -> new Certify(NodeId.read(in), readName(in), in.flag() ? NodeId.read(in) : null);
            case 7 -> new Join(NodeId.read(in), readName(in));
            case 8 -> new Rotate(ClusterSecret.read(in), LockEntry.readIds(in));
            default -> null;
        };
    }

    private static String readName(ByteReader in) {
        String name = in.text(256);
        if (!name.isEmpty() && !NodeConfig.isNodeName(name)) {
            throw new MalformedException("a certificate's name is not valid");
        }
        return name;
    }

    /** The first entry. Its author is the first administrator. */
    record Lock(NodeId recoveryKey) implements Statement {
        @Override
        public int kind() {
            return 1;
        }

        @Override
        public void write(ByteWriter out) {
            out.raw(recoveryKey.toBytes());
        }
    }

    /** Makes a node an administrator. */
    record Grant(NodeId node) implements Statement {
        @Override
        public int kind() {
            return 2;
        }

        @Override
        public void write(ByteWriter out) {
            out.raw(node.toBytes());
        }
    }

    /**
     * Takes a node's rights as an administrator, and with {@code expels} its membership too.
     *
     * @param seen the grants that end, and the node's own entries that stay valid. Its other entries are void, whatever
     *     time they claim.
     */
    record Remove(NodeId node, boolean expels, Set<String> seen) implements Statement {
        @Override
        public int kind() {
            return 3;
        }

        @Override
        public void write(ByteWriter out) {
            LockEntry.writeIds(out.raw(node.toBytes()).flag(expels), seen);
        }
    }

    /**
     * Lets the holder of a key admit some nodes.
     *
     * @param name empty if each node chooses its own
     */
    record Invitation(NodeId key, int uses, long expiresMillis, String name) implements Statement {
        public static final int MAX_USES = 1024;

        @Override
        public int kind() {
            return 4;
        }

        @Override
        public void write(ByteWriter out) {
            out.raw(key.toBytes()).varint(uses).i64(expiresMillis).text(name);
        }
    }

    /** Ends an invitation for all nodes but those that had used it already. */
    record Revoke(NodeId key, Set<NodeId> kept) implements Statement {
        @Override
        public int kind() {
            return 5;
        }

        @Override
        public void write(ByteWriter out) {
            out.raw(key.toBytes()).list(kept, (to, node) -> to.raw(node.toBytes()));
        }
    }

    /**
     * A member's certificate.
     *
     * @param invitation the key of the invitation whose use it confirms, if any
     */
    record Certify(NodeId node, String name, @Nullable NodeId invitation) implements Statement {
        @Override
        public int kind() {
            return 6;
        }

        @Override
        public void write(ByteWriter out) {
            out.raw(node.toBytes())
                    .text(name)
                    .flag(invitation != null)
                    .raw(invitation == null ? new byte[0] : invitation.toBytes());
        }
    }

    /** Signed with an invitation's key. It is the node's certificate until an administrator confirms it. */
    record Join(NodeId node, String name) implements Statement {
        @Override
        public int kind() {
            return 7;
        }

        @Override
        public void write(ByteWriter out) {
            out.raw(node.toBytes()).text(name);
        }
    }

    /** Sets the cluster's secret. It names the entries that it replaces, so there is no counter that could run out. */
    record Rotate(ClusterSecret secret, Set<String> replaced) implements Statement {
        @Override
        public int kind() {
            return 8;
        }

        @Override
        public void write(ByteWriter out) {
            LockEntry.writeIds(secret.write(out), replaced);
        }
    }
}
