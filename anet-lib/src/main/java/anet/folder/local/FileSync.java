package anet.folder.local;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Makes files and folders durable. For many it syncs their file systems, which Java cannot do by itself. */
public final class FileSync {
    private static final int MAX_SINGLE_SYNCS = 64;
    private static final long FIRST_PAUSE_MILLIS = 200;

    private final Collection<Path> fileSystems;
    private long pauseMillis = FIRST_PAUSE_MILLIS;

    /** A file system reports a failed write only once. After that, only the files themselves can tell. */
    private boolean anyFailed;

    /** @param fileSystems a folder on each file system that is written to */
    public FileSync(Collection<Path> fileSystems) {
        this.fileSystems = fileSystems;
    }

    /** Lets the disk work while a task writes that many files, so that {@link #sync} has little left to do. */
    public void syncDuring(Future<?> writing, int files) {
        while (files > MAX_SINGLE_SYNCS && !anyFailed && !endsWithin(writing, pauseMillis)) {
            syncFileSystems();
            pauseMillis += pauseMillis / 8;
        }
    }

    private static boolean endsWithin(Future<?> task, long millis) {
        try {
            task.get(millis, TimeUnit.MILLISECONDS);
        } catch (TimeoutException running) {
            return false;
        } catch (ExecutionException failed) {
            // Its owner reports that.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return true;
    }

    public void sync(Collection<Path> paths) throws IOException {
        if (paths.size() > MAX_SINGLE_SYNCS && !anyFailed && syncFileSystems()) {
            return;
        }
        for (Path path : paths) {
            try (FileChannel channel = FileChannel.open(path)) {
                channel.force(true);
            } catch (AccessDeniedException unreadable) {
                if (anyFailed || !syncFileSystems()) {
                    throw unreadable;
                }
            }
        }
    }

    private boolean syncFileSystems() {
        List<String> command = new ArrayList<>(List.of("sync", "-f"));
        fileSystems.forEach(folder -> command.add(folder.toAbsolutePath().toString()));
        try {
            anyFailed = new ProcessBuilder(command)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    != 0;
        } catch (IOException noSuchProgram) {
            anyFailed = true;
        }
        return !anyFailed;
    }
}
