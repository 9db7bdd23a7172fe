package anet.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.crypto.Sha256;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.Services;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A static record (a named, versioned value that every node keeps) in the byte form in which it is stored and sent. The
 * head holds the metadata and the body's hash, and the head's own hash is the record's id. An expired record is
 * emptied: it loses its body and keeps its id.
 *
 * <pre>
 * bytes head, signature if there is a publisher, body
 * head: u8 layout, info, SHA-256 of the body if it is chunked, release tag if any, fields of later versions</pre>
 */
public final class StaticRecord {
    public static final long MAX_VALUE_BYTES = 16L << 30;
    /** A value up to this size is the body itself. A larger value is in chunks, and the body lists its index chunks. */
    public static final int MAX_INLINE_BYTES = 16 << 10;

    private static final int MAX_BODY_BYTES = 1 << 20;
    private static final int MAX_HEAD_BYTES = 4096;
    private static final int INLINE = 0;
    private static final int CHUNKED = 1;
    /** A writer's clock may be wrong, but a version must leave room for later ones. */
    private static final long MAX_VERSION_LEAD_MILLIS = Duration.ofDays(365_000).toMillis();

    private final byte[] bytes;
    private final byte[] head;
    private final byte[] id;
    private final int layout;
    private final RecordInfo info;
    private final String bodySha256;
    private final ReleaseTag release;
    private final int bodyAt;

    private StaticRecord(byte[] bytes) {
        this.bytes = bytes;
        ByteReader in = new ByteReader(bytes);
        head = in.bytes(MAX_HEAD_BYTES);
        id = Sha256.of(head);
        ByteReader fields = new ByteReader(head);
        layout = fields.u8();
        info = RecordInfo.read(fields);
        bodySha256 = layout == CHUNKED ? HexFormat.of().formatHex(fields.raw(Sha256.BYTES)) : info.sha256();
        release = info.expires() == null ? ReleaseTag.read(fields) : ReleaseTag.NONE;
        in.raw(info.name().publisher() == null ? 0 : VerifyingKey.SIGNATURE_BYTES);
        bodyAt = in.position();
    }

    /** Parses a record without validating it; a record from outside must also pass {@link #check}. */
    public static StaticRecord parse(byte[] bytes) {
        return new StaticRecord(bytes);
    }

    /** @param key the publisher's signing key; without it, a signed record gets a signature that does not verify */
    public static StaticRecord of(RecordInfo info, byte[] body, @Nullable SigningKey key) {
        return of(info, ByteBuffer.wrap(body), key, ReleaseTag.NONE);
    }

    public static StaticRecord of(RecordInfo info, ByteBuffer body, @Nullable SigningKey key, ReleaseTag release) {
        boolean chunked = info.size() > MAX_INLINE_BYTES;
        ByteWriter fields = info.write(new ByteWriter().u8(chunked ? CHUNKED : INLINE));
        byte[] head =
                release.write(chunked ? fields.raw(Sha256.of(body)) : fields).toBytes();
        int signatureBytes = info.name().publisher() == null ? 0 : VerifyingKey.SIGNATURE_BYTES;
        ByteWriter out = new ByteWriter((head.length < 128 ? 1 : 2) + head.length + signatureBytes + body.remaining())
                .bytes(head);
        if (signatureBytes > 0) {
            out.raw(key == null ? new byte[VerifyingKey.SIGNATURE_BYTES] : key.sign(signedBytes(head)));
        }
        return new StaticRecord(out.raw(body).toBytes());
    }

    public static AnetException tooLarge() {
        return Failure.REFUSED.because("the value is over the limit of " + Units.formatSize(MAX_VALUE_BYTES));
    }

    private static byte[] signedBytes(byte[] head) {
        return new ByteWriter().text("anet record v1").raw(head).toBytes();
    }

    /** Throws unless a node may keep the record and pass it on. */
    public void check(long wallMillis) throws AnetException {
        info.name().check();
        String problem = null;
        if (layout > CHUNKED) {
            problem = "is from a newer version of ANet";
        } else if (info.local()
                || info.service() == Services.CONTROL
                || info.version() > wallMillis + MAX_VERSION_LEAD_MILLIS
                || release.release() > info.version()) {
            problem = "has an impossible version, service or flag";
        } else if (ReservedRecords.isUndefined(info)) {
            problem = "is on a reserved service, and of no kind that the protocol defines";
        } else if (!isIntact() || !fitsItsSize()) {
            problem = "does not match its hash or size";
        } else if (!isAuthentic()) {
            problem = "has a bad signature";
        }
        if (problem != null) {
            throw Failure.FAILED.because("record " + info.name() + " " + problem);
        }
    }

    /** Whether the body is the one that the head describes, or was removed at the record's expiry. */
    public boolean isIntact() {
        return isEmptied() || HexFormat.of().formatHex(Sha256.of(bodyView())).equals(bodySha256);
    }

    public boolean isAuthentic() {
        VerifyingKey publisher = info.name().publisher();
        return publisher == null
                || publisher.verifies(
                        signedBytes(head), Arrays.copyOfRange(bytes, bodyAt - VerifyingKey.SIGNATURE_BYTES, bodyAt));
    }

    private boolean fitsItsSize() {
        int bodyBytes = bytes.length - bodyAt;
        try {
            long size = layout == CHUNKED
                    ? indexes().stream().mapToLong(ChunkId::size).sum()
                    : bodyBytes;
            return (isEmptied() || size == info.size())
                    && size <= (info.deleted() ? 0 : layout == CHUNKED ? MAX_VALUE_BYTES : MAX_INLINE_BYTES)
                    && bodyBytes <= MAX_BODY_BYTES;
        } catch (MalformedException noList) {
            return false;
        }
    }

    /**
     * Whether this record replaces {@code other}. The higher version wins, then the higher content hash, then the
     * higher id. If all are equal, a copy with its body wins over an emptied copy.
     */
    public boolean supersedes(StaticRecord other) {
        if (info.version() != other.info.version()) {
            return info.version() > other.info.version();
        }
        int byContent = info.sha256().compareTo(other.info.sha256());
        int byId = Arrays.compareUnsigned(id, other.id);
        return byContent != 0 ? byContent > 0 : byId != 0 ? byId > 0 : other.isEmptied() && !isEmptied();
    }

    public boolean isLive(long wallMillis) {
        return !info.deleted() && !info.expiredAt(wallMillis) && !isEmptied();
    }

    /** Whether the body was removed because the record expired by some node's clock. */
    public boolean isEmptied() {
        return info.expires() != null && info.size() > 0 && bodyAt == bytes.length;
    }

    public StaticRecord emptied() {
        return new StaticRecord(Arrays.copyOf(bytes, bodyAt));
    }

    /** The index chunks that the body lists; empty unless the value is in chunks. */
    public List<ChunkId> indexes() {
        return layout == CHUNKED ? ChunkId.parseList(bodyView(), true) : List.of();
    }

    public RecordInfo info() {
        return info;
    }

    public ReleaseTag release() {
        return release;
    }

    /** The SHA-256 of the head. The caller must not modify the array. */
    public byte[] id() {
        return id;
    }

    public byte[] body() {
        return Arrays.copyOfRange(bytes, bodyAt, bytes.length);
    }

    /** The body without a copy. The caller must not modify it. */
    public ByteBuffer bodyView() {
        return ByteBuffer.wrap(bytes, bodyAt, bytes.length - bodyAt).slice();
    }

    /** The whole encoded record. The caller must not modify the array. */
    public byte[] bytes() {
        return bytes;
    }
}
