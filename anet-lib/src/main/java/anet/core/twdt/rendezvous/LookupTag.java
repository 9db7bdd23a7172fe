package anet.core.twdt.rendezvous;

import anet.crypto.Sha256;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The hash under which a listener is registered and looked up. It stands in for the listener's address, which relays
 * cannot work out from it. It changes every day, so that whoever has seen one cannot watch the address for long.
 */
public record LookupTag(String hex) {
    private static final long PERIOD_MILLIS = Duration.ofDays(1).toMillis();

    /** Clocks that differ by more than this many periods make descriptors expire anyway. */
    private static final int TOLERATED_PERIODS = 2;

    public static LookupTag of(VerifyingKey address, long wallMillis) {
        return of(
                "anet address v2",
                new ByteWriter()
                        .raw(address.toBytes())
                        .i64(Math.floorDiv(wallMillis, PERIOD_MILLIS))
                        .toBytes());
    }

    /** The tags of this period and those around it. */
    public static List<LookupTag> around(VerifyingKey address, long wallMillis) {
        return IntStream.rangeClosed(-TOLERATED_PERIODS, TOLERATED_PERIODS)
                .mapToObj(shift -> of(address, wallMillis + shift * PERIOD_MILLIS))
                .toList();
    }

    /** The tag that never changes. Exits use it, whose keys are public anyway, and so do nodes of the first version. */
    public static LookupTag lasting(VerifyingKey address) {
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
