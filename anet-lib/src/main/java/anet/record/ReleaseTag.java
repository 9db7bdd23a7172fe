package anet.record;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.HexFormat;

/**
 * Names the release that wrote a file's record. Tags are ordered as the records of their manifests are.
 *
 * @param hash the first bytes of the manifest's SHA-256
 */
public record ReleaseTag(long release, long hash) implements Comparable<ReleaseTag> {
    /** For a record that was written outside of any release, which is called a plain record. */
    public static final ReleaseTag NONE = new ReleaseTag(0, 0);

    public static ReleaseTag of(long release, String manifestSha256) {
        return new ReleaseTag(release, HexFormat.fromHexDigitsToLong(manifestSha256, 0, 2 * Long.BYTES));
    }

    public static ReleaseTag read(ByteReader in) {
        return in.remaining() < 2 * Long.BYTES ? NONE : new ReleaseTag(in.i64(), in.i64());
    }

    public ByteWriter write(ByteWriter out) {
        return isNone() ? out : out.i64(release).i64(hash);
    }

    public boolean isNone() {
        return release <= 0;
    }

    @Override
    public int compareTo(ReleaseTag other) {
        return release != other.release ? Long.compare(release, other.release) : Long.compareUnsigned(hash, other.hash);
    }
}
