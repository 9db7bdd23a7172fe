package anet.record;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The metadata that a record carries about its value: the transforms applied to it and, for a published file, the
 * executable bit and the modification time.
 *
 * @param formats the transforms that the value went through, in encoding order
 * @param executable whether a published file is executable
 * @param modified a published file's modification time, to the millisecond
 */
public record Attributes(
        List<FormatTag> formats,
        boolean executable,
        @Nullable Instant modified) {
    public static final Attributes NONE = new Attributes(List.of(), false, null);
    private static final int MAX_FORMATS = 16;

    public Attributes {
        formats = List.copyOf(formats);
        modified = modified == null ? null : Instant.ofEpochMilli(modified.toEpochMilli());
    }

    public static Attributes read(ByteReader in) {
        return new Attributes(
                in.list(MAX_FORMATS, member -> new FormatTag(member.i32())),
                in.flag(),
                in.flag() ? Instant.ofEpochMilli(in.i64()) : null);
    }

    public ByteWriter write(ByteWriter out) {
        out.list(formats, (member, tag) -> member.i32(tag.value())).flag(executable);
        return modified == null ? out.flag(false) : out.flag(true).i64(modified.toEpochMilli());
    }
}
