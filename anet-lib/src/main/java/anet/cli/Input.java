package anet.cli;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.ForwardingInput;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An input stream over a file, a pipe or stdin that puts the name of its source in every read error. */
public final class Input extends ForwardingInput {
    private final String name;

    Input(InputStream in, String name) {
        super(in);
        this.name = name;
    }

    public static Input of(Path file) throws AnetException {
        try {
            return new Input(new FileInputStream(file.toFile()), file.toString());
        } catch (FileNotFoundException e) {
            throw Failure.FAILED.because("cannot read " + file + ": "
                    + AnetException.describe(e)
                            .replaceFirst("(?s).*\\((.*)\\)$", "$1")
                            .toLowerCase(Locale.ROOT));
        }
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        try {
            return source.read(bytes, offset, length);
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot read " + name);
        }
    }

    /** The size of a regular file; {@link Progress#UNKNOWN} for stdin, a pipe or a device. */
    public static long size(@Nullable Path file) throws IOException {
        return file != null && !file.toString().equals("-") && Files.isRegularFile(file)
                ? Files.size(file)
                : Progress.UNKNOWN;
    }
}
