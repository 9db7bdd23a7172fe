package anet.ctl.console;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The subcommand and option that a partly typed console line has reached; used for completion, hints and help.
 *
 * @param option the option whose value comes next, if any
 * @param given each option's last value, by the option's longest name
 */
record CommandPosition(
        CommandSpec command, @Nullable OptionSpec option, List<String> positionals, Map<String, String> given) {
    static CommandPosition after(CommandLine model, List<String> words) {
        CommandSpec command = model.getCommandSpec();
        OptionSpec open = null;
        List<String> positionals = new ArrayList<>();
        Map<String, String> given = new HashMap<>();
        for (String word : words) {
            CommandLine sub = positionals.isEmpty() ? command.subcommands().get(word) : null;
            if (open != null) {
                given.put(open.longestName(), word);
                open = null;
            } else if (sub != null) {
                command = sub.getCommandSpec();
            } else if (word.startsWith("-")) {
                OptionSpec known = command.optionsMap().get(word);
                open = known != null && known.arity().max() > 0 ? known : null;
            } else if (command.parent() != null || !word.matches("help|anetctl")) {
                positionals.add(word);
            }
        }
        return new CommandPosition(command, open, positionals, given);
    }

    /** The option or positional parameter that the next word would be a value of. */
    Optional<ArgSpec> next() {
        return option != null
                ? Optional.of(option)
                : command.positionalParameters().stream()
                        .filter(parameter -> parameter.index().contains(positionals.size()))
                        .map(ArgSpec.class::cast)
                        .findFirst();
    }

    static String firstSentence(String[] description) {
        return description.length == 0 ? "" : description[0].split("(?<=\\.) ", 2)[0];
    }
}
