package anet.base;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/**
 * The exception for a failure that a user can act on. It has a {@link Failure} kind, a one-line message that names the
 * cause, and perhaps a hint with the next step.
 */
public final class AnetException extends IOException {
    private static final long serialVersionUID = 1;

    private final Failure failure;
    private final String hint;

    AnetException(Failure failure, String message, String hint) {
        super(message);
        this.failure = failure;
        this.hint = hint;
    }

    /**
     * Returns {@code cause} if it is an {@code AnetException} already, else a {@link Failure#FAILED} that describes it.
     */
    public static AnetException of(Throwable cause) {
        if (cause instanceof AnetException known) {
            return known;
        }
        if (cause instanceof UncheckedIOException && cause.getCause() != null) {
            return of(cause.getCause());
        }
        AnetException wrapped = Failure.FAILED.because(describe(cause));
        wrapped.initCause(cause);
        return wrapped;
    }

    /** The same failure, with {@code subject} and a colon before its message. */
    public AnetException about(String subject) {
        AnetException wider = new AnetException(failure, subject + ": " + getMessage(), hint);
        wider.initCause(this);
        return wider;
    }

    public Failure failure() {
        return failure;
    }

    /** The next step, or the empty string. */
    public String hint() {
        return hint;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    /** Puts an exception in words. The JDK's file errors often hold a path and nothing else. */
    public static String describe(Throwable cause) {
        String message = cause.getMessage();
        if (cause instanceof FileSystemException problem && problem.getReason() == null) {
            return message + ": " + reason(problem);
        }
        if (message == null) {
            return cause.getCause() == null ? cause.getClass().getSimpleName() : describe(cause.getCause());
        }
        return message;
    }

    private static String reason(FileSystemException problem) {
        if (problem instanceof NoSuchFileException) {
            return "no such file or folder";
        } else if (problem instanceof AccessDeniedException) {
            return "permission denied";
        } else if (problem instanceof FileAlreadyExistsException) {
            return "a file of that name exists";
        } else if (problem instanceof NotDirectoryException) {
            return "not a folder";
        } else if (problem instanceof DirectoryNotEmptyException) {
            return "the folder is not empty";
        }
        return problem.getClass().getSimpleName();
    }
}
