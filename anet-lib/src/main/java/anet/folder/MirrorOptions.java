package anet.folder;

import anet.base.Failure;
import anet.packet.FormatTag;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of {@link PublishedFolder#mirror}. Each method changes this object and returns it. */
public final class MirrorOptions {
    /** Turns a stored value back into the file. It is called from several threads at once. */
    @FunctionalInterface
    public interface Decoder {
        void decode(List<FormatTag> formats, InputStream value, OutputStream file) throws IOException;
    }

    /** Runs after the folder has changed. If it throws, the next run calls it again. */
    @FunctionalInterface
    public interface Hook {
        void run(Path folder, long release) throws IOException;
    }

    boolean delete;
    boolean prune;
    boolean atomic;
    boolean dryRun;
    boolean checksum;
    boolean modes = true;
    boolean outsideLinks;
    long release;

    @Nullable
    Duration wait;

    @Nullable
    Path backupFolder;

    @Nullable
    Hook hook;

    Decoder decoder = (formats, value, file) -> {
        if (!formats.isEmpty()) {
            throw Failure.FAILED.because("it is stored through " + formats + ", and no decoder was given");
        }
        value.transferTo(file);
    };

    /** The options of a plain mirror. */
    public MirrorOptions() {}

    /** Whether to remove what this mirror wrote and the release no longer has. */
    public MirrorOptions delete(boolean wanted) {
        delete = wanted;
        return this;
    }

    /** Whether to remove whatever is not in the release. */
    public MirrorOptions prune(boolean wanted) {
        prune = wanted;
        return this;
    }

    /** Whether the folder is a link that switches in one step to a finished tree. */
    public MirrorOptions atomic(boolean wanted) {
        atomic = wanted;
        return this;
    }

    /** Whether only to find what would change. */
    public MirrorOptions dryRun(boolean wanted) {
        dryRun = wanted;
        return this;
    }

    /** Whether to read even the files whose size, times and inode are unchanged. */
    public MirrorOptions checksum(boolean wanted) {
        checksum = wanted;
        return this;
    }

    /** Whether to copy permission bits, which is the default, or only whether a file is executable. */
    public MirrorOptions modes(boolean wanted) {
        modes = wanted;
        return this;
    }

    /** Whether to make links that lead outside the folder. */
    public MirrorOptions outsideLinks(boolean wanted) {
        outsideLinks = wanted;
        return this;
    }

    /** Mirrors exactly that release; 0 stands for the latest, with the records that were put beside it. */
    public MirrorOptions release(long id) {
        release = id;
        return this;
    }

    /** Waits this long for a complete release, and then fails with {@link Failure#TIMED_OUT}. */
    public MirrorOptions waiting(@Nullable Duration limit) {
        wait = limit;
        return this;
    }

    /** Keeps what would be overwritten or removed in that folder, under its own path. */
    public MirrorOptions backupTo(@Nullable Path folder) {
        backupFolder = folder;
        return this;
    }

    /** Sets what runs after the folder has changed. */
    public MirrorOptions afterChange(@Nullable Hook given) {
        hook = given;
        return this;
    }

    /** Sets what undoes transforms. */
    public MirrorOptions decoder(Decoder given) {
        decoder = given;
        return this;
    }
}
