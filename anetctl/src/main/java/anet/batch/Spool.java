package anet.batch;

import anet.base.AnetException;
import anet.base.Failure;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Bytes that wait their turn: in memory while they are few, and else in a private file in TMPDIR. */
public final class Spool extends OutputStream {
    private static final int MAX_HELD_BYTES = 256 << 10;
    private static final long MAX_HELD_BY_ALL_BYTES = 32 << 20;
    private static final AtomicLong HELD_BY_ALL = new AtomicLong();
    private static final Set<Path> FILES = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> FILES.forEach(file -> file.toFile().delete())));
    }

    private final ByteArrayOutputStream head = new ByteArrayOutputStream(0);
    private @Nullable Path file;
    private @Nullable OutputStream tail;
    private long size;

    private static Path newFile() throws IOException {
        String folder = System.getenv("TMPDIR");
        return Files.createTempFile(Path.of(folder == null || folder.isEmpty() ? "/tmp" : folder), "anet-batch-", "");
    }

    @Override
    public void write(int value) throws AnetException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws AnetException {
        size += length;
        if (file == null && size <= MAX_HELD_BYTES && HELD_BY_ALL.get() < MAX_HELD_BY_ALL_BYTES) {
            HELD_BY_ALL.addAndGet(length);
            head.write(bytes, offset, length);
            return;
        }
        try {
            if (tail == null) {
                file = newFile();
                FILES.add(file);
                tail = new FileOutputStream(file.toFile());
            }
            tail.write(bytes, offset, length);
        } catch (IOException e) {
            throw Failure.FAILED.because(
                    "cannot spool to disk: " + AnetException.describe(e), "make room, or set TMPDIR");
        }
    }

    /** Ends the writing. */
    @Override
    public void close() throws IOException {
        if (tail != null) {
            tail.close();
        }
    }

    long size() {
        return size;
    }

    InputStream open() throws IOException {
        return new SequenceInputStream(
                new ByteArrayInputStream(head.toByteArray()),
                file == null ? InputStream.nullInputStream() : Files.newInputStream(file));
    }

    void discard() throws IOException {
        close();
        HELD_BY_ALL.addAndGet(-head.size());
        head.reset();
        if (file != null && FILES.remove(file)) {
            Files.deleteIfExists(file);
        }
    }
}
