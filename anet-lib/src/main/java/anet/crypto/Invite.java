package anet.crypto;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.packet.Address;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An invitation to a cluster, written as one line of text. It holds the cluster's secret and the addresses of the
 * inviting node.
 *
 * @param ticket null unless the cluster is locked
 */
public record Invite(
        ClusterSecret secret,
        List<Address> addresses,
        @Nullable InviteTicket ticket) {
    private static final String PREFIX = "anet";
    private static final int VERSION = 1;
    private static final int VERSION_WITH_TICKET = 2;

    public Invite(ClusterSecret secret, List<Address> addresses) {
        this(secret, addresses, null);
    }

    /** Tells an invite, whole or damaged, from an address such as {@code anet1.example:7461}. */
    public static boolean resembles(String text) {
        return Bech32.hasPrefix(PREFIX, text) && !text.contains(":");
    }

    /** Reads an invite, also one that a mail program has wrapped. */
    public static Invite parse(String text) throws AnetException {
        ByteReader in = new ByteReader(Bech32.decode(PREFIX, text.replaceAll("\\s", ""), "the invite"));
        try {
            int version = in.u8();
            if (version != VERSION && version != VERSION_WITH_TICKET) {
                throw Failure.INVALID.because("the invite comes from a newer version of ANet", "upgrade this node");
            }
            return new Invite(
                    new ClusterSecret(in.raw(ClusterSecret.BYTES)),
                    Address.readAll(in),
                    version == VERSION
                            ? null
                            : new InviteTicket(
                                    HexFormat.of().formatHex(in.raw(Sha256.BYTES)),
                                    new SigningKey(in.raw(SigningKey.BYTES))));
        } catch (MalformedException e) {
            throw Failure.INVALID.because("the invite is damaged: " + e.getMessage());
        }
    }

    /** Reads a file of invites, each starting a line. */
    public static List<Invite> parseAll(SavedText file) throws AnetException {
        List<Invite> invites = new ArrayList<>();
        for (String text : String.join("\n", file.entries()).split("\n(?=(?i)" + PREFIX + "1)", -1)) {
            if (text.isEmpty()) {
                throw Failure.INVALID.because("there is no invite in it", "'anetctl invite' on a member prints one");
            }
            invites.add(parse(text));
        }
        return invites;
    }

    public String reveal() {
        ByteWriter out = Address.writeAll(
                new ByteWriter()
                        .u8(ticket == null ? VERSION : VERSION_WITH_TICKET)
                        .raw(secret.bytes()),
                addresses);
        if (ticket != null) {
            out.raw(HexFormat.of().parseHex(ticket.lock())).raw(ticket.key().seed());
        }
        return Bech32.encode(PREFIX, out.toBytes());
    }
}
