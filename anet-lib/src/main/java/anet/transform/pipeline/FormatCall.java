package anet.transform.pipeline;

import anet.base.AnetException;
import anet.base.Failure;
import anet.loader.Formats;
import java.io.EOFException;
import java.io.IOException;
import java.util.Optional;

/** A call into a format's module. */
@FunctionalInterface
interface FormatCall<T> {
    T run() throws IOException;

    static void requireAvailable(Formats.Codec codec) throws AnetException {
        Optional<String> obstacle = codec.module().unavailable();
        if (obstacle.isPresent()) {
            throw Failure.FAILED.because("format '" + codec.name() + "' cannot run here: " + obstacle.get());
        }
    }

    /** Runs a step of decoding. A failure that has no name yet gets that of the format. */
    static <T> T decoding(Formats.Codec codec, FormatCall<T> attempt) throws AnetException {
        try {
            return attempt.run();
        } catch (IOException | RuntimeException e) {
            throw blame(codec, e);
        }
    }

    private static AnetException blame(Formats.Codec codec, Exception error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            // From a format further out, from the input itself, or put in words by the module.
            if (cause instanceof AnetException named) {
                return named;
            }
        }
        String words = AnetException.describe(error).replaceAll("\\.$", "");
        AnetException problem;
        if (words.matches("(?i).*(too much memory|memory would be needed).*")) {
            problem = Failure.REFUSED.because(
                    "the " + codec.name() + " data needs more memory than the limit",
                    "raise it with " + codec.name() + ":memory=MIB in -t");
        } else if (error instanceof EOFException || words.matches("(?i).*(truncated|premature|unexpected end).*")) {
            problem = Failure.FAILED.because("the " + codec.name() + " data is cut short");
        } else {
            problem = Failure.FAILED.because("the " + codec.name() + " data is damaged: " + words);
        }
        problem.initCause(error);
        return problem;
    }
}
