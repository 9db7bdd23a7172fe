package anet.record;

import anet.base.Json;
import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.time.Instant;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * All of a record but its value.
 *
 * @param version milliseconds since 1970 on the writer's clock, or the version before it plus one
 * @param sha256 of the value as stored, in lower-case hex
 * @param expires null if it never does
 * @param deleted whether this is the marker of a delete
 */
public record RecordInfo(
        int service,
        RecordName name,
        long version,
        long size,
        String sha256,
        @Nullable Instant expires,
        boolean deleted) {

    public static RecordInfo read(ByteReader in) {
        int service = in.u16();
        RecordName name = RecordName.read(in);
        long version = in.varint();
        long size = in.varint();
        String sha256 = HexFormat.of().formatHex(in.raw(Sha256.BYTES));
        long expires = in.varint();
        return new RecordInfo(
                service, name, version, size, sha256, expires == 0 ? null : Instant.ofEpochMilli(expires), in.flag());
    }

    public ByteWriter write(ByteWriter out) {
        name.write(out.u16(service))
                .varint(version)
                .varint(size)
                .raw(HexFormat.of().parseHex(sha256));
        return out.varint(expires == null ? 0 : expires.toEpochMilli()).flag(deleted);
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
                .put("expires", expires);
    }
}
