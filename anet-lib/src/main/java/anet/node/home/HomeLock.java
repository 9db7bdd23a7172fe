package anet.node.home;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.file.PrivateFiles;
import anet.config.Home;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/**
 * The file lock that keeps a second daemon from running in the same home folder. The lock file holds the daemon's
 * process id, and the kernel frees the lock however that process ends.
 */
public final class HomeLock implements Closeable {
    /** Locking is retried, because a process that calls {@link #holder} holds the lock for a moment. */
    private static final int ATTEMPTS = 10;

    private static final long PAUSE_NANOS = 20_000_000;

    /** The homes that this process has locked. Opening such a lock file again, and closing it, would free the lock. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path folder;
    private final FileChannel channel;

    private HomeLock(Path folder, FileChannel channel) {
        this.folder = folder;
        this.channel = channel;
    }

    public static HomeLock acquire(Home home) throws IOException {
        Path folder;
        try {
            PrivateFiles.createFolder(home.folder());
            folder = home.folder().toRealPath();
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot use the home");
        }
        if (!HELD.add(folder)) {
            throw alreadyRunning(home, Long.toString(ProcessHandle.current().pid()));
        }
        try {
            return new HomeLock(folder, lock(home));
        } catch (IOException | RuntimeException e) {
            HELD.remove(folder);
            throw e;
        }
    }

    private static FileChannel lock(Home home) throws IOException {
        FileChannel channel;
        try {
            // Private, since whoever can read it can lock it, and so keep the daemon from starting.
            channel = FileChannel.open(
                    home.lock(),
                    Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot use the home");
        }
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            if (channel.tryLock() != null) {
                // Overwrite the old bytes before truncating, which works on a full disk.
                channel.truncate(
                        channel.write(ByteBuffer.wrap((ProcessHandle.current().pid() + "\n").getBytes(US_ASCII))));
                return channel;
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        channel.close();
        throw alreadyRunning(home, Files.readString(home.lock()).strip());
    }

    private static AnetException alreadyRunning(Home home, String pid) {
        return Failure.REFUSED.because(
                "a daemon is already running in " + home.folder() + " (pid " + pid + ")",
                "stop it with 'anetd stop', or use another --home");
    }

    /**
     * The process id of the home's daemon, if one runs. The daemon's own process must not call this, because closing
     * the file would free its lock.
     */
    public static OptionalLong holder(Home home) throws IOException {
        try (FileChannel probe = FileChannel.open(home.lock(), StandardOpenOption.READ)) {
            if (probe.tryLock(0, Long.MAX_VALUE, true) != null) {
                return OptionalLong.empty();
            }
        } catch (NoSuchFileException never) {
            return OptionalLong.empty();
        }
        String text = Files.readString(home.lock()).strip();
        if (!text.matches("\\d{1,18}")) {
            throw Failure.FAILED.because(home.lock() + " is locked but holds no process id");
        }
        return OptionalLong.of(Long.parseLong(text));
    }

    @Override
    public void close() throws IOException {
        if (channel.isOpen()) {
            try {
                channel.close();
            } finally {
                HELD.remove(folder);
            }
        }
    }
}
