package anet.ctl.console;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.config.ShellWords;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A parsed line of the console: its words, split as a shell splits them, and the files of {@code < FILE} and
 * {@code > FILE}. A trailing comment is dropped.
 */
record ConsoleLine(
        List<String> words, @Nullable Path from, @Nullable Path to) {
    private static final Pattern WORD = Pattern.compile(
            "[<>|;&]+|(?:[^<>|;&\\s\\p{Z}'\"\\\\]++|\\\\.?|'[^']*+'?|\"(?:[^\"\\\\]++|\\\\.)*+\"?)++", Pattern.DOTALL);

    static ConsoleLine parse(String line) throws AnetException {
        List<String> words = new ArrayList<>();
        Map<String, Path> files = new HashMap<>();
        try {
            for (Matcher word = WORD.matcher(SavedText.trim(line).isEmpty() ? "" : line);
                    word.find() && !word.group().startsWith("#"); ) {
                String raw = word.group();
                if (raw.matches("[|;&]|[<>|;&]{2,}")) {
                    throw Failure.INVALID.because(
                            "the console is no shell, and has no " + raw, "quote it if it is text");
                } else if (!raw.equals("<") && !raw.equals(">")) {
                    words.addAll(ShellWords.split(raw));
                } else if (!word.find()
                        || word.group().matches("[<>|;&]+")
                        || files.put(raw, Path.of(ShellWords.split(word.group()).get(0))) != null) {
                    throw Failure.INVALID.because(raw + " takes one file");
                }
            }
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because(AnetException.describe(e));
        }
        return new ConsoleLine(
                !words.isEmpty() && words.get(0).equals("anetctl") ? words.subList(1, words.size()) : words,
                files.get("<"),
                files.get(">"));
    }
}
