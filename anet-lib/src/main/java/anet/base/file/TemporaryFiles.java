package anet.base.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Tracks this process's temporary files, and deletes any that are left when it exits, also on a signal. */
final class TemporaryFiles {
    private static final Set<Path> FILES = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> FILES.forEach(file -> file.toFile().delete())));
    }

    private TemporaryFiles() {}

    static void deleteAtExit(Path file) {
        FILES.add(file);
    }

    /** Stops tracking a file that has been renamed to its final name. */
    static void forget(Path file) {
        FILES.remove(file);
    }

    /** Does nothing if the file has been deleted or forgotten already. */
    static void delete(Path file) throws IOException {
        if (FILES.remove(file)) {
            Files.deleteIfExists(file);
        }
    }
}
