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

    /** Whether the line ends in a backslash that is not itself escaped or in a comment, and so goes on in the next. */
    static boolean isContinued(String line) {
        boolean open = false;
        for (Matcher word = WORD.matcher(line); word.find() && !word.group().startsWith("#"); ) {
            open = word.end() == line.length()
                    && word.group().replace("\\\\", "").endsWith("\\");
        }
        return open;
    }

    /** The commands in some lines of text. */
    static List<String> joinContinued(String text) {
        List<String> commands = new ArrayList<>();
        for (String line : text.lines().toList()) {
            boolean joins = !commands.isEmpty() && isContinued(commands.get(commands.size() - 1));
            commands.add(joins ? join(commands.remove(commands.size() - 1), line) : line);
        }
        return commands;
    }

    static String join(String continued, String next) {
        return continued.substring(0, continued.length() - 1) + next;
    }

    static ConsoleLine parse(String line) throws AnetException {
        if (isContinued(line)) {
            throw Failure.INVALID.because("the last line ends in a backslash, and nothing follows it");
        }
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
