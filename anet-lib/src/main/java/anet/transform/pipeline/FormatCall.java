package anet.transform.pipeline;

import anet.base.AnetException;
import anet.base.Failure;
import anet.loader.Formats;
import java.io.EOFException;
import java.io.IOException;
import java.util.Optional;

/**
 * A call into a format's module that may fail. The static methods turn such a failure into an error that names the
 * format.
 */
@FunctionalInterface
interface FormatCall<T> {
    T run() throws IOException;

    static void requireAvailable(Formats.Codec codec) throws AnetException {
        Optional<String> reason = codec.module().unavailable();
        if (reason.isPresent()) {
            throw Failure.FAILED.because("format '" + codec.name() + "' cannot run here: " + reason.get());
        }
    }

    /**
     * Runs a step of decoding. A failure that is not yet an {@link AnetException} becomes one that names the format.
     */
    static <T> T decoding(Formats.Codec codec, FormatCall<T> call) throws AnetException {
        try {
            return call.run();
        } catch (IOException | RuntimeException e) {
            throw describeFailure(codec, e);
        }
    }

    private static AnetException describeFailure(Formats.Codec codec, Exception error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            // Already described: the error comes from an outer format, from the input itself, or from the module.
            if (cause instanceof AnetException named) {
                return named;
            }
        }
        String message = AnetException.describe(error).replaceAll("\\.$", "");
        AnetException problem;
        if (message.matches("(?i).*(too much memory|memory would be needed).*")) {
            problem = Failure.REFUSED.because(
                    "the " + codec.name() + " data needs more memory than the limit",
                    "raise it with " + codec.name() + ":memory=MIB in -t");
        } else if (error instanceof EOFException || message.matches("(?i).*(truncated|premature|unexpected end).*")) {
            problem = Failure.FAILED.because("the " + codec.name() + " data is cut short");
        } else {
            problem = Failure.FAILED.because("the " + codec.name() + " data is damaged: " + message);
        }
        problem.initCause(error);
        return problem;
    }
}
