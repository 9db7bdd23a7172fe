package anet.core.twdt;

import anet.crypto.Sha256;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.HexFormat;

/** What a lookup names in place of an address: a hash, from which relays cannot tell the address. */
record Tag(String hex) {
    static Tag of(VerifyingKey address) {
        return of("anet address v1", address.toBytes());
    }

    /** Where the listening end of a broken channel can be found again. */
    static Tag ofSession(byte[] session) {
        return of("anet session v1", session);
    }

    private static Tag of(String purpose, byte[] name) {
        return new Tag(HexFormat.of()
                .formatHex(Sha256.of(new ByteWriter().text(purpose).raw(name).toBytes())));
    }

    static Tag read(ByteReader in) {
        return new Tag(HexFormat.of().formatHex(in.raw(Sha256.BYTES)));
    }

    ByteWriter write(ByteWriter out) {
        return out.raw(HexFormat.of().parseHex(hex));
    }
}
