package anet.ctl.console;

import anet.cli.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jline.reader.Highlighter;
import org.jline.reader.LineReader;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;
import picocli.CommandLine;

/** Colours the line being typed at the console's prompt, and shows a hint of what may come next. */
record ConsoleHighlighter(CommandLine model) implements Highlighter {
    private static final Pattern WORD = Pattern.compile("(?:[^\\s'\"]++|'[^']*+'?|\"[^\"]*+\"?)++");

    @Override
    public AttributedString highlight(LineReader reader, String buffer) {
        AttributedStringBuilder line = new AttributedStringBuilder();
        List<String> words = new ArrayList<>();
        int end = 0;
        for (Matcher word = WORD.matcher(buffer); word.find(); end = word.end()) {
            line.append(buffer.substring(end, word.start()))
                    .styled(
                            Terminal.wantsColour()
                                    ? style(CommandPosition.after(model, words), word.group())
                                    : AttributedStyle.DEFAULT,
                            word.group().replaceAll("\\p{Cc}", "?"));
            words.add(word.group());
        }
        String tip = buffer.endsWith(" ") ? tip(CommandPosition.after(model, words)) : "";
        reader.setTailTip(tip.substring(
                0, Math.max(0, Math.min(tip.length(), reader.getTerminal().getWidth() - buffer.length() - 8))));
        return line.append(buffer.substring(end)).toAttributedString();
    }

    private static AttributedStyle style(CommandPosition at, String word) {
        if (at.option() == null && word.startsWith("-")) {
            return known(at.command().optionsMap().keySet(), word.split("=", 2)[0], AttributedStyle.CYAN);
        } else if (at.option() == null
                && at.next().isEmpty()
                && !at.command().subcommands().isEmpty()
                && !"help".startsWith(word)) {
            return known(at.command().subcommands().keySet(), word, AttributedStyle.GREEN);
        }
        return AttributedStyle.DEFAULT;
    }

    /** Styles a word: {@code colour} if it is a known name, plain if it is the start of a name, and otherwise red. */
    private static AttributedStyle known(Set<String> names, String word, int colour) {
        return names.contains(word)
                ? AttributedStyle.DEFAULT.foreground(colour)
                : names.stream().anyMatch(name -> name.startsWith(word))
                        ? AttributedStyle.DEFAULT
                        : AttributedStyle.DEFAULT.foreground(AttributedStyle.RED);
    }

    private static String tip(CommandPosition at) {
        return at.next()
                .map(next -> next.paramLabel() + ": " + CommandPosition.firstSentence(next.description()))
                .orElse(String.join(" | ", at.command().subcommands().keySet()));
    }
}
