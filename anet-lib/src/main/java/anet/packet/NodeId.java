package anet.packet;

import java.util.HexFormat;

/** A node's identifier: the first 16 bytes of the SHA-256 of its public key, in lower-case hex. */
public record NodeId(String hex) implements Comparable<NodeId> {
    public static final int BYTES = 16;

    public static NodeId of(byte[] bytes) {
        return new NodeId(HexFormat.of().formatHex(bytes, 0, BYTES));
    }

    public static NodeId read(ByteReader in) {
        return of(in.raw(BYTES));
    }

    public byte[] toBytes() {
        return HexFormat.of().parseHex(hex);
    }

    /** A prefix of the id that is long enough for a log line or a table. */
    public String brief() {
        return hex.substring(0, 12);
    }

    @Override
    public int compareTo(NodeId other) {
        return hex.compareTo(other.hex);
    }

    @Override
    public String toString() {
        return hex;
    }
}
