package anet.base;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;

/** A file that is written under a hidden name beside its place, and takes that place whole or not at all. */
public final class AtomicFile extends OutputStream {
    private final Path target;
    private final Path temporary;
    private final FileChannel channel;
    private final OutputStream out;

    private AtomicFile(Path target, Path temporary) throws IOException {
        this.target = target;
        this.temporary = temporary;
        this.channel = FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        this.out = new BufferedOutputStream(Channels.newOutputStream(channel), 128 << 10);
        TemporaryFiles.deleteAtExit(temporary);
    }

    /** The draft has the mode of the file that it replaces, else the usual one. */
    public static AtomicFile beside(Path target) throws AnetException {
        Path draft = target.toAbsolutePath()
                .resolveSibling(
                        ".anet-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
        try {
            AtomicFile file = new AtomicFile(target, draft);
            if (Files.isRegularFile(target, NOFOLLOW_LINKS)) {
                Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
            }
            return file;
        } catch (IOException e) {
            throw Failure.FAILED.because(
                    "cannot write " + target + AnetException.describe(e).replace(draft.toString(), ""));
        }
    }

    /** Whether the path is named as drafts are. */
    public static boolean isTemporary(Path path) {
        return String.valueOf(path.getFileName()).matches("\\.anet-[0-9a-f]+\\.tmp");
    }

    public Path target() {
        return target;
    }

    /** For setting its mode and time before the commit. */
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

    /** Only flushes: {@link #commit} or {@link #discard} ends the draft. */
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
