package anet.cli;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Other standard streams for one command of a console, in which one command runs at a time. */
public final class Redirection implements Closeable {
    static volatile @Nullable Redirection current;

    final InputStream in;
    final OutputStream out;
    final boolean toFile;
    private final @Nullable Output file;
    private final boolean fromFile;

    /** @param otherwise the input if there is no file for it; null for the real one */
    public Redirection(@Nullable Path from, @Nullable Path to, @Nullable InputStream otherwise, Stdout stdout)
            throws IOException {
        fromFile = from != null;
        in = from != null ? Input.of(from) : otherwise != null ? otherwise : Input.standard();
        try {
            file = to == null ? null : Output.to(to, stdout);
        } catch (IOException e) {
            if (fromFile) {
                in.close();
            }
            throw e;
        }
        toFile = file != null;
        out = file == null ? stdout : file.stream();
    }

    /** Runs a command line, with {@code name} before its messages. An output file is replaced only if it succeeds. */
    public int run(String name, CommandLine model, List<String> arguments, BooleanSupplier cancelled)
            throws IOException {
        current = this;
        try {
            Program program = new Program(name, new Stdout(out));
            int code = program.run(model, arguments.toArray(String[]::new), error -> cancelled.getAsBoolean());
            if (code == 0 && file != null) {
                file.commit();
            } else if (file != null && cancelled.getAsBoolean()) {
                program.warn("the command was interrupted, so its output file is as it was before");
            } else if (code != 0 && !program.warned && !cancelled.getAsBoolean()) {
                program.warn("the command exited " + code);
            }
            return code;
        } finally {
            current = null;
        }
    }

    @Override
    public void close() throws IOException {
        try (file) {
            if (fromFile) {
                in.close();
            }
        }
    }
}
