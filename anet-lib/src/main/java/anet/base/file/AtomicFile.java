package anet.base.file;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.AnetException;
import anet.base.Failure;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * An output stream that replaces a file completely or not at all. It writes to a hidden temporary file in the same
 * folder, which {@link #commit} renames to the target.
 */
public final class AtomicFile extends OutputStream {
    private final Path target;
    private final Path temporary;
    private final FileChannel channel;
    private final OutputStream out;

    private AtomicFile(Path target, Path temporary, FileAttribute<?>... attributes) throws IOException {
        this.target = target;
        this.temporary = temporary;
        this.channel = FileChannel.open(
                temporary, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), attributes);
        this.out = new FileOutput(temporary, channel);
        TemporaryFiles.deleteAtExit(temporary);
    }

    /** Creates the temporary file, with the owner, group and mode of the file that it will replace, or else the default mode. */
    public static AtomicFile beside(Path target) throws AnetException {
        Path temporary = temporaryBeside(target);
        try {
            if (!Files.isRegularFile(target, NOFOLLOW_LINKS)) {
                return new AtomicFile(target, temporary);
            }
            AtomicFile file = new AtomicFile(
                    target,
                    temporary,
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            copyOwner(target, temporary);
            Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
            return file;
        } catch (IOException e) {
            throw Failure.FAILED.because(
                    "cannot write " + target + AnetException.describe(e).replace(temporary.toString(), ""));
        }
    }

    /** A new name for a temporary file in the target's folder. */
    public static Path temporaryBeside(Path target) {
        return target.toAbsolutePath()
                .resolveSibling(
                        ".anet-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
    }

    /** Gives a file the owner and the group of another, as far as this user may. */
    public static void copyOwner(Path from, Path to) throws IOException {
        Map<String, Object> present = Files.readAttributes(to, "unix:uid,gid", NOFOLLOW_LINKS);
        for (Map.Entry<String, Object> id :
                Files.readAttributes(from, "unix:uid,gid", NOFOLLOW_LINKS).entrySet()) {
            try {
                if (!id.getValue().equals(present.get(id.getKey()))) {
                    Files.setAttribute(to, "unix:" + id.getKey(), id.getValue(), NOFOLLOW_LINKS);
                }
            } catch (FileSystemException notAllowed) {
                // Only root may give a file away, and others only to a group of their own.
            }
        }
    }

    /** Whether the path has the name of one of this class's temporary files. */
    public static boolean isTemporary(Path path) {
        return path.toString().endsWith(".tmp")
                && String.valueOf(path.getFileName()).matches("\\.anet-[0-9a-f]+\\.tmp");
    }

    public Path target() {
        return target;
    }

    /** The temporary file, whose mode and time the caller may set before the commit. */
    public Path path() {
        return temporary;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot write " + target);
        }
    }

    @Override
    public void flush() throws IOException {
        try {
            out.flush();
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot write " + target);
        }
    }

    /** Only flushes. The caller must still call {@link #commit} or {@link #discard}. */
    @Override
    public void close() throws IOException {
        flush();
    }

    public void commit() throws IOException {
        flush();
        channel.force(false);
        channel.close();
        Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        TemporaryFiles.forget(temporary);
    }

    /** Does nothing after a commit. */
    public void discard() throws IOException {
        channel.close();
        TemporaryFiles.delete(temporary);
    }
}
