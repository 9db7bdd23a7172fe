package anet.handshake;

import anet.module.SecurityRequirement;
import anet.packet.Address;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The messages that the {@link MeshHandshake}s at the two ends of a link exchange, and their wire encoding. A message
 * of an unknown kind is ignored.
 */
sealed interface MeshMessage {
    int MAX_SHARED_PEERS = 32;

    ByteWriter write(ByteWriter out);

    static @Nullable MeshMessage read(ByteReader in) {
        return switch (in.u8()) {
            case 1 ->
                new Hello(in.i64(), in.flag(), in.flag(), in.varint(), Address.readAll(in), Requirements.read(in));
            case 2 -> new Accept();
            case 3 -> new Bye(in.flag(), in.text(1024));
            case 4 -> new Ping(in.i64());
            case 5 -> new Pong(in.i64(), in.flag(), in.varint());
            case 6 -> new AskPeers();
            case 7 ->
                new Peers(
                        in.list(MAX_SHARED_PEERS, member -> new Listing(NodeId.read(member), Address.readAll(member))));
            case 8 -> new Requirements(Requirements.read(in));
            case 9 -> new Cloned();
            default -> null;
        };
    }

    /**
     * Each end's first message.
     *
     * @param incarnation new at each start, so that a link from before a crash can be told from a live one
     * @param discoverable whether the sender takes part in peer exchange
     * @param invited whether the sender's operator has just asked for this link
     * @param timeoutMillis how long the link may be silent before the sender drops it
     */
    record Hello(
            long incarnation,
            boolean discoverable,
            boolean invited,
            long timeoutMillis,
            List<Address> addresses,
            List<SecurityRequirement> requirements)
            implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            Address.writeAll(
                    out.u8(1).i64(incarnation).flag(discoverable).flag(invited).varint(timeoutMillis), addresses);
            return Requirements.write(out, requirements);
        }
    }

    /** Agrees to open the link. The end with the higher node id sends it first, so the other end decides. */
    record Accept() implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(2);
        }
    }

    /** @param stayAway whether dialling again soon would be pointless */
    record Bye(boolean stayAway, String reason) implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(3).flag(stayAway).text(reason);
        }
    }

    record Ping(long token) implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(4).i64(token);
        }
    }

    /** @param spare whether the sender has enough links without this one */
    record Pong(long token, boolean spare, long wallSeconds) implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(5).i64(token).flag(spare).varint(wallSeconds);
        }
    }

    /** Tells the receiver that another daemon uses its node key. */
    record Cloned() implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(9);
        }
    }

    record AskPeers() implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(6);
        }
    }

    record Listing(NodeId node, List<Address> addresses) {}

    record Peers(List<Listing> peers) implements MeshMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(7)
                    .list(
                            peers,
                            (member, peer) ->
                                    Address.writeAll(member.raw(peer.node().toBytes()), peer.addresses()));
        }
    }

    /** Replaces the security requirements of the hello, after the sender's filter has changed. */
    record Requirements(List<SecurityRequirement> all) implements MeshMessage {
        static List<SecurityRequirement> read(ByteReader in) {
            return in.list(
                    SecurityRequirement.MAX_COUNT,
                    member -> new SecurityRequirement(
                            member.text(SecurityRequirement.MAX_KIND_BYTES),
                            member.text(SecurityRequirement.MAX_DEFINITION_BYTES)));
        }

        static ByteWriter write(ByteWriter out, List<SecurityRequirement> all) {
            return out.list(
                    all,
                    (member, requirement) -> member.text(requirement.kind()).text(requirement.definition()));
        }

        @Override
        public ByteWriter write(ByteWriter out) {
            return write(out.u8(8), all);
        }
    }
}
