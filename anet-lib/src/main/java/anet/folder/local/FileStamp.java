package anet.folder.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What lstat says of a path. If a file's stamp is the same as before, so is its content. */
public record FileStamp(long size, long modifiedNanos, long changedNanos, long inode, long device, int typeAndMode) {
    /** Equal to no real stamp. */
    public static final FileStamp UNKNOWN = new FileStamp(-1, 0, 0, 0, 0, 0);

    private static final int TYPE_BITS = 0xF000;
    private static final long FINE_TICK_NANOS = 20_000_000;
    private static final long COARSE_TICK_NANOS = 2_000_000_000;

    /** Null if there is nothing at the path. */
    public static @Nullable FileStamp of(Path path) throws IOException {
        Map<String, Object> stat;
        try {
            stat = Files.readAttributes(path, "unix:size,lastModifiedTime,ctime,ino,dev,mode", NOFOLLOW_LINKS);
        } catch (NoSuchFileException e) {
            return null;
        }
        return new FileStamp(
                (long) requireNonNull(stat.get("size")),
                nanos(stat.get("lastModifiedTime")),
                nanos(stat.get("ctime")),
                (long) requireNonNull(stat.get("ino")),
                (long) requireNonNull(stat.get("dev")),
                (int) requireNonNull(stat.get("mode")));
    }

    private static long nanos(@Nullable Object time) {
        return ((FileTime) requireNonNull(time)).to(TimeUnit.NANOSECONDS);
    }

    public static FileStamp read(ByteReader in) {
        return new FileStamp(in.i64(), in.i64(), in.i64(), in.i64(), in.i64(), in.u16());
    }

    public ByteWriter write(ByteWriter out) {
        return out.i64(size)
                .i64(modifiedNanos)
                .i64(changedNanos)
                .i64(inode)
                .i64(device)
                .u16(typeAndMode);
    }

    /** The device does not count, since its number may change at a boot. */
    public boolean matches(FileStamp other) {
        return size == other.size
                && modifiedNanos == other.modifiedNanos
                && changedNanos == other.changedNanos
                && inode == other.inode;
    }

    /**
     * Whether a time lies so close to {@code nowMillis} that another change could get the same one, within one tick of the
     * file system's clock. A stamp with such a time proves nothing later.
     */
    public static boolean isRecent(long timeNanos, long nowMillis) {
        return Math.abs(nowMillis * 1_000_000 - timeNanos)
                < (timeNanos % FINE_TICK_NANOS == 0 ? COARSE_TICK_NANOS : FINE_TICK_NANOS);
    }

    /** Null for a device, a pipe or a socket. */
    public FileEntry.@Nullable Kind kind() {
        return switch (typeAndMode & TYPE_BITS) {
            case 0x8000 -> FileEntry.Kind.FILE;
            case 0x4000 -> FileEntry.Kind.FOLDER;
            case 0xA000 -> FileEntry.Kind.LINK;
            default -> null;
        };
    }

    public boolean isFolder() {
        return kind() == FileEntry.Kind.FOLDER;
    }

    public int mode() {
        return typeAndMode & 0777;
    }

    public long modifiedMillis() {
        return Math.floorDiv(modifiedNanos, 1_000_000);
    }
}
