package anet.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * A record as it is stored and sent: a head, whose hash is the record's id, and a body that the head vouches for.
 *
 * <pre>bytes head, body        head: u8 layout, info, fields of later versions</pre>
 */
public final class StaticRecord {
    public static final int MAX_VALUE_BYTES = 1 << 20;
    private static final int MAX_HEAD_BYTES = 4096;
    /** The body is the value itself. */
    private static final int INLINE = 0;

    private final RecordInfo info;
    private final byte[] id;
    private final byte[] bytes;
    private final int bodyAt;

    private StaticRecord(RecordInfo info, byte[] head, byte[] bytes, int bodyAt) {
        this.info = info;
        this.id = Sha256.of(head);
        this.bytes = bytes;
        this.bodyAt = bodyAt;
    }

    public static StaticRecord of(RecordInfo info, byte[] value) {
        byte[] head = info.write(new ByteWriter().u8(INLINE)).toBytes();
        byte[] bytes = new ByteWriter(head.length + value.length + 2)
                .bytes(head)
                .raw(value)
                .toBytes();
        return new StaticRecord(info, head, bytes, bytes.length - value.length);
    }

    /** Reads the form only; a record from outside must {@link #check} too. */
    public static StaticRecord parse(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        byte[] head = in.bytes(MAX_HEAD_BYTES);
        ByteReader fields = new ByteReader(head);
        int layout = fields.u8();
        if (layout != INLINE) {
            throw new MalformedException("a record has the unknown layout " + layout);
        }
        return new StaticRecord(RecordInfo.read(fields), head, bytes, in.position());
    }

    /** Throws unless the name is valid and the body is the one that the head describes. */
    public void check() throws AnetException {
        info.name().check();
        if (info.name().publisher() != null || info.expires() != null) {
            throw Failure.REFUSED.because("record " + info.name() + " is signed or expires");
        }
        byte[] value = body();
        if (value.length > MAX_VALUE_BYTES
                || value.length != info.size()
                || !HexFormat.of().formatHex(Sha256.of(value)).equals(info.sha256())) {
            throw Failure.FAILED.because("the value of record " + info.name() + " does not match its hash");
        }
    }

    /** The higher version wins, then the higher content hash, then the higher id. */
    public boolean supersedes(StaticRecord other) {
        if (info.version() != other.info.version()) {
            return info.version() > other.info.version();
        }
        int byContent = info.sha256().compareTo(other.info.sha256());
        return byContent != 0 ? byContent > 0 : Arrays.compareUnsigned(id, other.id) > 0;
    }

    public RecordInfo info() {
        return info;
    }

    /** The SHA-256 of the head; not to be changed. */
    public byte[] id() {
        return id;
    }

    public byte[] body() {
        return Arrays.copyOfRange(bytes, bodyAt, bytes.length);
    }

    /** The whole record; not to be changed. */
    public byte[] bytes() {
        return bytes;
    }
}
