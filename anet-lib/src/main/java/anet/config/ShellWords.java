package anet.config;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Splits and joins words as a POSIX shell does, with quotes and backslashes but no expansion. */
public final class ShellWords {
    private ShellWords() {}

    /** @throws IllegalArgumentException if a quote is not closed */
    public static List<String> split(String line) {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        boolean inWord = false;
        char quote = 0;
        int index = 0;
        while (index < line.length()) {
            char next = line.charAt(index++);
            if (quote == 0 && (Character.isWhitespace(next) || Character.isSpaceChar(next))) {
                if (inWord) {
                    words.add(word.toString());
                    word.setLength(0);
                }
                inWord = false;
                continue;
            }
            inWord = true;
            if (next == '\\' && index < line.length() && escapes(quote, line.charAt(index))) {
                word.append(line.charAt(index++));
            } else if (quote == 0 && (next == '"' || next == '\'')) {
                quote = next;
            } else if (quote != 0 && next == quote) {
                quote = 0;
            } else {
                word.append(next);
            }
        }
        if (quote != 0) {
            throw new IllegalArgumentException("a " + quote + " is not closed");
        }
        if (inWord) {
            words.add(word.toString());
        }
        return words;
    }

    private static boolean escapes(char quote, char following) {
        return quote == 0 || (quote == '"' && "\"\\$`".indexOf(following) >= 0);
    }

    public static String join(List<String> words) {
        return words.stream().map(ShellWords::quote).collect(Collectors.joining(" "));
    }

    public static String quote(String word) {
        return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
