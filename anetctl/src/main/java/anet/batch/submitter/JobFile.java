package anet.batch.submitter;

import anet.base.Failure;
import anet.base.SafeText;
import anet.base.SavedStream;
import anet.base.SavedText;
import anet.cli.Program;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the file of a batch's jobs, with one shell command a line. The file may have any length, and be encoded as an
 * editor or PowerShell saved it.
 */
public final class JobFile {
    /** Linux limits one argument to 128 KiB, including its NUL. */
    private static final int MAX_COMMAND_BYTES = (128 << 10) - 1;

    private JobFile() {}

    /** Returns the lines that are neither blank nor comments. A job's number is its index in this list. */
    public static List<String> commands(Program program, Path file) throws IOException {
        List<String> commands = new ArrayList<>();
        List<String> lines = read(program, file, MAX_COMMAND_BYTES);
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index);
            String trimmed = SavedText.trim(line);
            if (trimmed.isEmpty() || trimmed.startsWith("#")) {
                continue;
            } else if (!SafeText.isUnicode(line) || line.indexOf(0) >= 0) {
                throw Failure.INVALID.because(
                        file + ":" + (index + 1)
                                + ": the line is not UTF-8 text without NUL, and the file's real encoding cannot be told",
                        "save the file as UTF-8");
            }
            // Concatenated files have a byte-order mark in the middle, and text from a web page may be indented with
            // non-breaking or zero-width spaces.
            commands.add(line.replaceFirst("^[\\s\\u00A0\\u200B\\uFEFF]+", ""));
        }
        return commands;
    }

    /**
     * Returns all lines of the file; the last element is the text after the last line end. Bytes that are not UTF-8 are
     * kept as {@link SafeText#decode} keeps them.
     */
    static List<String> read(Program program, Path file, int maxLineBytes) throws IOException {
        List<String> lines = new ArrayList<>();
        try (InputStream in = program.open(file)) {
            InputStream text = new BufferedInputStream(SavedStream.withLineFeeds(SavedStream.open(in)));
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            for (int next = 0; next >= 0; ) {
                next = text.read();
                if (next < 0 || next == '\n') {
                    lines.add(SafeText.decode(line.toByteArray()));
                    line.reset();
                } else if (line.size() < maxLineBytes) {
                    line.write(next);
                } else {
                    throw Failure.REFUSED.because(
                            file + ":" + (lines.size() + 1) + ": the line is over the limit of " + maxLineBytes
                                    + " bytes",
                            "put it in a script, and ship that with --with");
                }
            }
        }
        return lines;
    }
}
