package anet.record;

import anet.base.Json;
import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.time.Instant;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * The metadata of a static record: everything except the value itself.
 *
 * @param version milliseconds since 1970 on the writer's clock, or the previous version plus one if that is higher
 * @param sha256 of the value as stored, in lower-case hex
 * @param expires null if the record never expires
 * @param deleted whether this is a tombstone, which records a delete
 * @param local whether this is a local change, which alters only this node's copy and is never sent
 */
public record RecordInfo(
        int service,
        RecordName name,
        long version,
        long size,
        String sha256,
        @Nullable Instant expires,
        boolean deleted,
        boolean local,
        Attributes attributes) {
    private static final int DELETED = 1;
    private static final int LOCAL = 2;

    public static RecordInfo read(ByteReader in) {
        int service = in.u16();
        RecordName name = RecordName.read(in);
        long version = in.varint();
        long size = in.varint();
        String sha256 = HexFormat.of().formatHex(in.raw(Sha256.BYTES));
        long expires = in.varint();
        int flags = in.u8();
        return new RecordInfo(
                service,
                name,
                version,
                size,
                sha256,
                expires == 0 ? null : Instant.ofEpochMilli(expires),
                (flags & DELETED) != 0,
                (flags & LOCAL) != 0,
                Attributes.read(in));
    }

    public ByteWriter write(ByteWriter out) {
        name.write(out.u16(service))
                .varint(version)
                .varint(size)
                .raw(HexFormat.of().parseHex(sha256));
        return attributes.write(out.varint(expires == null ? 0 : expires.toEpochMilli())
                .u8((deleted ? DELETED : 0) | (local ? LOCAL : 0)));
    }

    public RecordInfo withVersion(long changed) {
        return new RecordInfo(service, name, changed, size, sha256, expires, deleted, local, attributes);
    }

    /** A copy with the deleted flag set, which is how an expired record is shown. */
    public RecordInfo asDeleted() {
        return new RecordInfo(service, name, version, size, sha256, expires, true, local, attributes);
    }

    public boolean expiredAt(long wallMillis) {
        return expires != null && expires.toEpochMilli() <= wallMillis;
    }

    public Json toJson() {
        return new Json()
                .put("service", service)
                .put("primary", name.primary())
                .put("secondary", name.secondary())
                .put("publisher", name.publisher())
                .put("version", Long.toString(version))
                .put("size", size)
                .put("sha256", sha256)
                .put("expires", expires)
                .put("transforms", attributes.formats())
                .put("executable", attributes.executable())
                .put("modified", attributes.modified())
                .put("local", local);
    }
}
