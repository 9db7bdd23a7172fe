package anet.config;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.Optional;

/**
 * The cause of an {@link AnetException} about a configuration. It says which part of the file the error is about, so
 * that a caller can decide how much of the error a client may see.
 */
public final class ConfigError extends Exception {
    private static final long serialVersionUID = 1;

    private final String source;
    private final String elementName;
    private final String text;
    private final boolean hintNamesClusters;

    private ConfigError(String source, String elementName, String text, boolean hintNamesClusters) {
        super(text, null, false, false);
        this.source = source;
        this.elementName = elementName;
        this.text = text;
        this.hintNamesClusters = hintNamesClusters;
    }

    /** An error in the XML itself. */
    static AnetException atLine(String source, int line, String message) {
        return new ConfigError(source, "", message, false)
                .causing(Failure.INVALID.because(source + ":" + line + ": " + message));
    }

    static AnetException in(Element element, String message, String hint) {
        return in(element, message, hint, false);
    }

    /** An element refers to a cluster that is not there, and the hint may name the clusters that exist. */
    public static AnetException unknownCluster(Element element, String message, String hint) {
        return in(element, message, hint, true);
    }

    /** The error for an unknown cluster whose name did not come from an element. */
    static AnetException unknownCluster(String message, String hint) {
        return new ConfigError("", "", message, true).causing(Failure.NOT_FOUND.because(message, hint));
    }

    private static AnetException in(Element element, String message, String hint, boolean hintNamesClusters) {
        String text = "<" + element.name() + ">: " + message;
        return new ConfigError(element.source(), element.name(), text, hintNamesClusters)
                .causing(Failure.INVALID.because(element.source() + ":" + element.line() + ": " + text, hint));
    }

    private AnetException causing(AnetException error) {
        error.initCause(this);
        return error;
    }

    /** Finds the {@code ConfigError} among an error's causes. Empty if the error is not about a configuration. */
    public static Optional<ConfigError> behind(Throwable error) {
        Throwable cause = error.getCause();
        return cause == null
                ? Optional.empty()
                : cause instanceof ConfigError found ? Optional.of(found) : behind(cause);
    }

    /** The file, or whatever else names the text. */
    public String source() {
        return source;
    }

    /** Empty if the error is not about one element. */
    public String elementName() {
        return elementName;
    }

    /** The message without its file and line. */
    public String text() {
        return text;
    }

    public boolean hintNamesClusters() {
        return hintNamesClusters;
    }
}
