package anet.ctl.console;

import anet.base.SafeText;
import java.io.File;
import java.util.List;
import java.util.Objects;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;

/** Tab completion for the console: offers subcommands, options, file names and values from the running node. */
record ConsoleCompleter(CommandLine model, LiveCompletions live) implements Completer {
    @Override
    public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
        List<String> before = line.words().subList(0, line.wordIndex());
        CommandPosition at = CommandPosition.after(model, before);
        String label = at.next().map(ArgSpec::paramLabel).orElse("");
        if (!before.isEmpty() && before.get(before.size() - 1).matches("[<>]")) {
            files(line.word(), candidates);
        } else if (at.option() == null && line.word().startsWith("-")) {
            at.command().options().stream()
                    .filter(option -> !option.hidden())
                    .forEach(option -> candidates.add(described(option.longestName(), option.description())));
        } else if (label.equals("FILE") || label.equals("DIR")) {
            files(line.word(), candidates);
        } else {
            if (at.option() == null && at.positionals().isEmpty()) {
                at.command()
                        .subcommands()
                        .forEach((name, sub) -> candidates.add(described(
                                name, sub.getCommandSpec().usageMessage().description())));
            }
            if (before.isEmpty()) {
                candidates.add(described("help", new String[] {"Explain a command."}));
            }
            live.of(at, line.word())
                    .forEach(value -> candidates.add(
                            new Candidate(value, value, null, null, null, null, !label.equals("XPATH"))));
        }
    }

    private static Candidate described(String value, String[] description) {
        return new Candidate(value, value, null, CommandPosition.firstSentence(description), null, null, true);
    }

    private static void files(String word, List<Candidate> candidates) {
        String folder = word.substring(0, word.lastIndexOf('/') + 1);
        for (File file :
                Objects.requireNonNullElse(new File(folder.isEmpty() ? "." : folder).listFiles(), new File[0])) {
            String name = file.getName() + (file.isDirectory() ? "/" : "");
            candidates.add(
                    new Candidate(folder + name, SafeText.line(name), null, null, null, null, !file.isDirectory()));
        }
    }
}
