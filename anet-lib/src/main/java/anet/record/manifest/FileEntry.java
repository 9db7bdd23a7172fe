package anet.record.manifest;

import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.MalformedException;
import anet.record.Attributes;
import anet.record.RecordName;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;

/**
 * One path of a {@link Manifest}.
 *
 * @param path relative to the folder, with slashes; empty for the folder itself
 * @param mode the nine permission bits
 * @param size of a file as it is stored; else 0
 * @param content a file's SHA-256 as it is stored, in hex; a link's target; else empty
 * @param formats the transforms that a file went through
 */
public record FileEntry(
        String path, Kind kind, int mode, long modifiedMillis, long size, String content, List<FormatTag> formats) {
    public static final int MAX_DEPTH = 256;
    private static final int MAX_TARGET_BYTES = 4095;
    private static final int MAX_FORMATS = 16;

    /** The order is stored. */
    public enum Kind {
        FILE,
        FOLDER,
        LINK,
        /** The release deletes the record of this path, which was put outside of any release. */
        DELETED
    }

    private static final List<Kind> KINDS = List.of(Kind.values());

    public static FileEntry withoutContent(String path, Kind kind, int mode, long modifiedMillis) {
        return new FileEntry(path, kind, mode, modifiedMillis, 0, "", List.of());
    }

    /** The attributes of the file's record. */
    public Attributes attributes() {
        return new Attributes(formats, (mode & 0100) != 0, Instant.ofEpochMilli(modifiedMillis));
    }

    /** The path of the folder that holds the given path. */
    public static String parentOf(String path) {
        return path.substring(0, Math.max(0, path.lastIndexOf('/')));
    }

    /** The order of the paths' UTF-8 bytes, which is that of a manifest and of the store. */
    public static int comparePaths(String first, String second) {
        for (int at = 0; at < first.length() && at < second.length(); at++) {
            if (first.charAt(at) != second.charAt(at)) {
                return Integer.compare(first.codePointAt(at), second.codePointAt(at));
            }
        }
        return Integer.compare(first.length(), second.length());
    }

    /** Whether the path is relative, within the depth limit, and has no part that is empty, "." or "..". */
    public static boolean isPlain(String path) {
        int depth = 0;
        for (int start = 0; start <= path.length(); depth++) {
            int slash = path.indexOf('/', start);
            int end = slash < 0 ? path.length() : slash;
            if (end - start <= 2 && path.regionMatches(start, "..", 0, end - start)) {
                return false;
            }
            start = end + 1;
        }
        return depth <= MAX_DEPTH && path.indexOf(0) < 0;
    }

    static FileEntry read(ByteReader in) {
        String path = in.text(RecordName.MAX_KEY_BYTES);
        Kind kind = KINDS.get(in.count(KINDS.size() - 1));
        if (path.isEmpty() ? kind != Kind.FOLDER : kind != Kind.DELETED && !isPlain(path)) {
            throw new MalformedException(
                    "'" + path + "' is not a plain relative path of at most " + MAX_DEPTH + " parts");
        }
        int mode = in.u16() & 0777;
        long modified = in.i64();
        if (kind == Kind.FILE) {
            return new FileEntry(
                    path,
                    kind,
                    mode,
                    modified,
                    in.varint(),
                    HexFormat.of().formatHex(in.raw(Sha256.BYTES)),
                    in.list(MAX_FORMATS, member -> new FormatTag(member.i32())));
        }
        String target = kind == Kind.LINK ? in.text(MAX_TARGET_BYTES) : "";
        if (kind == Kind.LINK && (target.isEmpty() || target.indexOf(0) >= 0)) {
            throw new MalformedException("the link '" + path + "' has no valid target");
        }
        return new FileEntry(path, kind, mode, modified, 0, target, List.of());
    }

    ByteWriter write(ByteWriter out) {
        out.text(path).varint(KINDS.indexOf(kind)).u16(mode).i64(modifiedMillis);
        return switch (kind) {
            case FILE ->
                out.varint(size)
                        .raw(HexFormat.of().parseHex(content))
                        .list(formats, (member, tag) -> member.i32(tag.value()));
            case LINK -> out.text(content);
            case FOLDER, DELETED -> out;
        };
    }
}
