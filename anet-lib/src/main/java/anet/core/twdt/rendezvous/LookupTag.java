package anet.core.twdt.rendezvous;

import anet.crypto.Sha256;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.HexFormat;

/**
 * The hash under which a listener is registered and looked up. It stands in for the listener's address, which relays
 * cannot work out from it.
 */
public record LookupTag(String hex) {
    public static LookupTag of(VerifyingKey address) {
        return of("anet address v1", address.toBytes());
    }

    /** The tag under which the listening end of a broken channel can be found again. */
    public static LookupTag ofSession(byte[] session) {
        return of("anet session v1", session);
    }

    private static LookupTag of(String purpose, byte[] name) {
        return new LookupTag(HexFormat.of()
                .formatHex(Sha256.of(new ByteWriter().text(purpose).raw(name).toBytes())));
    }

    public static LookupTag read(ByteReader in) {
        return new LookupTag(HexFormat.of().formatHex(in.raw(Sha256.BYTES)));
    }

    public ByteWriter write(ByteWriter out) {
        return out.raw(HexFormat.of().parseHex(hex));
    }
}
