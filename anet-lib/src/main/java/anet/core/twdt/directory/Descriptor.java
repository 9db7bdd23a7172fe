package anet.core.twdt.directory;

import anet.config.NodeConfig;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What a node publishes to its cluster about itself: whether it relays, its neighbours, the subnets that it is an exit
 * to, and its profile. It is stored in a record signed by the node's key.
 *
 * <pre>flag relays, list(16 bytes neighbour), list(text exit subnet), profile</pre>
 *
 * @param writtenMillis by the node's own clock
 */
public record Descriptor(
        VerifyingKey key,
        long writtenMillis,
        boolean relays,
        Set<NodeId> neighbours,
        List<String> exits,
        Profile profile) {
    /** With this limit and {@link #MAX_EXITS}, a descriptor always fits the body of its record. */
    static final int MAX_NEIGHBOURS = 512;

    public static final int MAX_EXITS = 32;

    /**
     * The part that a node of the first version does not have.
     *
     * @param incarnation new at each start, so that a node can tell its own descriptors from those of a clone
     * @param proxies whether it offers to be the proxy of standing chains
     */
    public record Profile(
            String name, String version, long incarnation, boolean left, boolean cloned, boolean proxies) {
        public static final Profile NONE = new Profile("", "", 0, false, false, false);

        private static final Pattern VERSION = Pattern.compile("[\\w.+-]{1,32}");

        /** A name or a version that breaks the rules is not shown. */
        static Profile read(ByteReader in) {
            String name = in.text(160);
            String version = in.text(160);
            return new Profile(
                    NodeConfig.isNodeName(name) ? name : "",
                    VERSION.matcher(version).matches() ? version : "unknown",
                    in.i64(),
                    in.flag(),
                    in.flag(),
                    in.flag());
        }
    }

    public static Descriptor read(VerifyingKey key, long writtenMillis, byte[] value) {
        ByteReader in = new ByteReader(value);
        return new Descriptor(
                key,
                writtenMillis,
                in.flag(),
                new NodeSet(in.list(MAX_NEIGHBOURS, NodeId::read)),
                in.list(MAX_EXITS, member -> member.text(160)),
                in.remaining() == 0 ? Profile.NONE : Profile.read(in));
    }

    public byte[] toBytes() {
        return new ByteWriter()
                .flag(relays)
                .list(neighbours, (out, node) -> out.raw(node.toBytes()))
                .list(exits, ByteWriter::text)
                .text(profile.name)
                .text(profile.version)
                .i64(profile.incarnation)
                .flag(profile.left)
                .flag(profile.cloned)
                .flag(profile.proxies)
                .toBytes();
    }

    /** Whether the node is of the first version, and so takes no padding. */
    public boolean isOld() {
        return profile.equals(Profile.NONE);
    }

    int entries() {
        return neighbours.size() + 2 * exits.size();
    }
}
