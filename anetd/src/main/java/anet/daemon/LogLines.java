package anet.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.SafeText;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The daemon's log handler. It writes one escaped line for each event, to stderr or to a file. A file that outgrows its
 * limit is rotated, and one older file is kept.
 */
final class LogLines extends Handler {
    private static final long MAX_FILE_BYTES = 8 << 20;
    /** Held, because the logging framework forgets the level of a logger that nobody refers to. */
    private static final List<Logger> LIBRARIES = List.of(Logger.getLogger("io.netty"), Logger.getLogger("org.sqlite"));

    private final @Nullable Path file;

    private final @Nullable LogQuota quota;

    private LogLines(@Nullable Path file, boolean debug) {
        this.file = file;
        this.quota = debug ? null : new LogQuota();
    }

    static void install(@Nullable Path file, boolean debug) {
        LogManager.getLogManager().reset();
        Logger root = Logger.getLogger("");
        root.addHandler(new LogLines(file, debug));
        root.setLevel(debug ? Level.FINE : Level.INFO);
        LIBRARIES.forEach(library -> library.setLevel(Level.WARNING));
    }

    @Override
    public synchronized void publish(LogRecord event) {
        String message = String.valueOf(event.getMessage());
        (quota == null ? Optional.of(message) : quota.pass(String.valueOf(event.getLoggerName()), message))
                .ifPresent(text -> write(format(event, text).getBytes(UTF_8)));
    }

    private void write(byte[] line) {
        if (file == null) {
            System.err.writeBytes(line);
            return;
        }
        // The file is opened for each line, so that it may be moved or deleted at any time.
        try (FileChannel log = FileChannel.open(
                file,
                Set.of(StandardOpenOption.CREATE, StandardOpenOption.APPEND),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))) {
            log.write(ByteBuffer.wrap(line));
            if (log.size() > MAX_FILE_BYTES) {
                Files.move(file, file.resolveSibling(file.getFileName() + ".1"), StandardCopyOption.REPLACE_EXISTING);
            }
        } catch (IOException e) {
            // On a full disk the line is lost; that must not stop the node.
        }
    }

    private static String format(LogRecord event, String message) {
        int level = event.getLevel().intValue();
        String severity = level >= Level.SEVERE.intValue()
                ? "error"
                : level >= Level.WARNING.intValue() ? "warn" : level >= Level.INFO.intValue() ? "info" : "debug";
        StringBuilder line = new StringBuilder(event.getInstant().truncatedTo(ChronoUnit.SECONDS) + " " + severity + " "
                + event.getLoggerName() + ": " + SafeText.line(message) + "\n");
        if (event.getThrown() != null) {
            StringWriter trace = new StringWriter();
            event.getThrown().printStackTrace(new PrintWriter(trace));
            trace.toString()
                    .lines()
                    .forEach(frame -> line.append("    ")
                            .append(SafeText.line(frame.strip()))
                            .append('\n'));
        }
        return line.toString();
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
