package anet.base.file;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.SequenceInputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Buffers bytes until they can be used: in memory while they are few, and beyond that in a private temporary file in
 * TMPDIR.
 */
public final class Spool extends OutputStream {
    private static final long MAX_HELD_BY_ALL_BYTES = 32 << 20;
    private static final AtomicLong HELD_BY_ALL = new AtomicLong();

    private final int maxHeldBytes;
    private final boolean unlinked;
    private final ByteArrayOutputStream head = new ByteArrayOutputStream(0);
    private @Nullable Path path;
    private @Nullable RandomAccessFile tail;
    private long size;

    private Spool(int maxHeldBytes, boolean unlinked) {
        this.maxHeldBytes = maxHeldBytes;
        this.unlinked = unlinked;
    }

    /**
     * Returns a spool that keeps no file open once it is closed, so thousands can exist at once. It can be read any
     * number of times.
     */
    public static Spool named() {
        return new Spool(256 << 10, false);
    }

    /**
     * Returns a spool whose file has no name, so not even a killed process leaves the data behind. It can be read once.
     */
    public static Spool unlinked() {
        return new Spool(1 << 20, true);
    }

    /** Returns an unlinked spool that holds nothing in memory, and so has a {@link #channel} once it has any bytes. */
    public static Spool seekable() {
        return new Spool(-1, true);
    }

    @Override
    public void write(int value) throws AnetException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws AnetException {
        size += length;
        if (tail == null && size <= maxHeldBytes && (unlinked || HELD_BY_ALL.get() < MAX_HELD_BY_ALL_BYTES)) {
            HELD_BY_ALL.addAndGet(length);
            head.write(bytes, offset, length);
            return;
        }
        String named = Objects.toString(System.getenv("TMPDIR"), "");
        Path folder = Path.of(named.isEmpty() ? System.getProperty("java.io.tmpdir") : named);
        try {
            if (tail == null) {
                tail = createFile(folder);
            }
            tail.write(bytes, offset, length);
        } catch (IOException e) {
            throw Failure.FAILED.because(
                    "cannot spool to " + folder + ": " + AnetException.describe(e), "set TMPDIR to a folder with room");
        }
    }

    private RandomAccessFile createFile(Path folder) throws IOException {
        Path created = Files.createTempFile(folder, "anet-spool-", "");
        TemporaryFiles.deleteAtExit(created);
        RandomAccessFile file = new RandomAccessFile(created.toFile(), "rw");
        if (unlinked) {
            TemporaryFiles.delete(created);
        } else {
            path = created;
        }
        return file;
    }

    /** Ends the writing. */
    @Override
    public void close() throws IOException {
        if (tail != null && !unlinked) {
            tail.close();
        }
    }

    public long size() {
        return size;
    }

    public InputStream open() throws IOException {
        InputStream held = new ByteArrayInputStream(head.toByteArray());
        if (tail == null) {
            return held;
        }
        return new SequenceInputStream(
                held,
                path == null ? Channels.newInputStream(tail.getChannel().position(0)) : Files.newInputStream(path));
    }

    /** For a reader that must seek. Only a spool from {@link #seekable} has it. */
    public SeekableByteChannel channel() throws IOException {
        return requireNonNull(tail).getChannel().position(0);
    }

    /** Frees its memory and its file. */
    public void discard() throws IOException {
        HELD_BY_ALL.addAndGet(-head.size());
        head.reset();
        if (tail != null) {
            tail.close();
        }
        if (path != null) {
            TemporaryFiles.delete(path);
        }
    }
}
