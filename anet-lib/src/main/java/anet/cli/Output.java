package anet.cli;

import anet.base.Failure;
import anet.base.file.AtomicFile;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The destination of a command's data: stdout, or the file of {@code -o}. A file is written under a temporary name and
 * renamed by {@link #commit}, so a failure or a signal leaves the old file intact.
 */
public final class Output implements Closeable {
    private final OutputStream stream;
    private final @Nullable AtomicFile atomic;

    private Output(OutputStream stream, @Nullable AtomicFile atomic) {
        this.stream = stream;
        this.atomic = atomic;
    }

    /** @param file null or {@code -} for stdout */
    public static Output to(@Nullable Path file, Program program) throws IOException {
        if (file == null || List.of("-", "/dev/stdout", "/dev/fd/1").contains(file.toString())) {
            return new Output(
                    program.terminal().isOutput() ? new TerminalText(program.stdout()) : program.stdout(), null);
        }
        if (Files.isDirectory(file)) {
            throw Failure.INVALID.because("cannot write " + file + ": it is a folder");
        }
        if (Files.exists(file) && (!Files.isRegularFile(file) || file.toString().matches("/dev/(std|fd/).*"))) {
            // A device, a pipe or an open descriptor must not be renamed over.
            return new Output(new BufferedOutputStream(new FileOutputStream(file.toFile(), true)), null);
        }
        AtomicFile atomic = AtomicFile.beside(Files.exists(file) ? file.toRealPath() : file);
        return new Output(atomic, atomic);
    }

    /** The stream to write to. Closing the stream is allowed, but does not commit the file. */
    public OutputStream stream() {
        return stream;
    }

    /** The files that this output writes or will replace. */
    public List<Path> files() {
        return atomic == null ? List.of(Path.of("/dev/stdout")) : List.of(atomic.path(), atomic.target());
    }

    public void commit() throws IOException {
        stream.close();
        if (atomic != null) {
            atomic.commit();
        }
    }

    @Override
    public void close() throws IOException {
        if (atomic != null) {
            atomic.discard();
        }
    }
}
