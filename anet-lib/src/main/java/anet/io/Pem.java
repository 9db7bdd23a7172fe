package anet.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * Reads PEM files (certificates and keys) for a parser, first cleaning up the text as {@link SavedText} does, so that
 * it does not matter which editor saved the file.
 */
public final class Pem {
    private Pem() {}

    /** Gives the cleaned text to a parser. If the parser rejects it, the error names the file. */
    public static void read(Path file, Consumer<InputStream> parser) throws AnetException {
        try {
            parser.accept(open(file));
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because(file + ": " + e.getMessage());
        }
    }

    public static InputStream open(Path file) throws AnetException {
        return new ByteArrayInputStream((String.join("\n", SavedText.read(file).entries()) + "\n").getBytes(US_ASCII));
    }
}
