package anet.e2e.support;

import anet.config.ShellWords;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The completions and the man page of a program, from the model of its commands. */
public final class Generated {
    private static final String BASH_LIVE = """

        # Keys, names and topics come from the node. The shell quotes them, since other members choose some of them.
        function _complete_anetctl_live() {
          _complete_anetctl
          [[ ${COMP_WORDS[COMP_CWORD]} == -* ]] && return
          local value
          while IFS= read -r value; do
            COMPREPLY+=("$(printf %q "$value")")
          done < <(anetctl complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
        }
        complete -F _complete_anetctl_live -o default anetctl
        """;

    private static final String ZSH_LIVE = """
        elif live=(${(f)"$(anetctl complete -- "${(@Q)words[2,CURRENT]}" 2>/dev/null)"}) && (( $#live )); then
          compadd -a live
        """;

    private static final String FISH_LIVE = """
        function __anetctl_live
          anetctl complete -- (commandline -opc)[2..-1] (commandline -ct | string collect -a) 2>/dev/null
        end
        complete -c anetctl -a '(__anetctl_live)'
        """;

    private Generated() {}

    /** Whether the program has a command that finds values to complete. */
    private static boolean isLive(String name) {
        return name.equals("anetctl");
    }

    /** By their paths in the checkout. */
    public static Map<String, String> files(CommandLine program) {
        String name = program.getCommandName();
        List<CommandSpec> all =
                commands(program).map(CommandLine::getCommandSpec).toList();
        return Map.of(
                "completions/" + name + ".bash",
                picocli.AutoComplete.bash(name, program) + (isLive(name) ? BASH_LIVE : ""),
                "completions/_" + name,
                zsh(name, all),
                "completions/" + name + ".fish",
                fish(name, all),
                "man/" + name + ".1",
                man(name, all));
    }

    public static Stream<CommandLine> commands(CommandLine command) {
        return Stream.concat(
                Stream.of(command), command.getSubcommands().values().stream().flatMap(Generated::commands));
    }

    private static Stream<OptionSpec> options(CommandSpec command) {
        return command.options().stream().filter(option -> !option.hidden());
    }

    private static String brief(String[] description) {
        return description.length == 0 ? "" : description[0].split("(?<=\\.) ", 2)[0];
    }

    private static String paths(List<CommandSpec> all, String separator) {
        return all.stream()
                .map(command -> ShellWords.quote(command.qualifiedName()))
                .collect(Collectors.joining(separator));
    }

    private static String zsh(String name, List<CommandSpec> all) {
        StringBuilder cases = new StringBuilder();
        for (CommandSpec command : all) {
            cases.append("  " + ShellWords.quote(command.qualifiedName()) + ")\n    subs=(");
            command.subcommands()
                    .forEach((sub, line) -> cases.append(" "
                            + ShellWords.quote(sub + ":"
                                    + brief(line.getCommandSpec().usageMessage().description()))));
            cases.append(" )\n    opts=(");
            options(command)
                    .forEach(option -> cases.append(
                            " " + ShellWords.quote(option.longestName() + ":" + brief(option.description()))));
            cases.append(" ) ;;\n");
        }
        return """
                #compdef %1$s
                # Generated from the commands: mvn verify -Danet.regenerate
                local -a subs opts live
                local at=%1$s word
                for word in ${words[2,CURRENT-1]}; do
                  case "$at $word" in %2$s) at="$at $word" ;; esac
                done
                case $at in
                %3$sesac
                if [[ $PREFIX == -* ]]; then
                  _describe option opts
                %4$selif (( $#subs )) && [[ ${words[CURRENT-1]} != --(home|join-file) ]]; then
                  _describe command subs
                else
                  _files
                fi
                """.formatted(name, paths(all, "|"), cases, isLive(name) ? ZSH_LIVE : "");
    }

    private static String fish(String name, List<CommandSpec> all) {
        StringBuilder text = new StringBuilder("""
                # Generated from the commands: mvn verify -Danet.regenerate
                function __%1$s_at
                    set -l at %1$s
                    for word in (commandline -opc)[2..-1]
                        if contains -- "$at $word" %2$s
                            set at "$at $word"
                        end
                    end
                    test "$at" = "$argv"
                end
                """.formatted(name, paths(all, " ")));
        for (CommandSpec command : all) {
            String start = "complete -c " + name + " -n '__" + name + "_at " + command.qualifiedName() + "' ";
            command.subcommands()
                    .forEach((sub, line) -> text.append(start + "-f -a " + sub + " -d "
                            + ShellWords.quote(
                                    brief(line.getCommandSpec().usageMessage().description())) + "\n"));
            options(command)
                    .forEach(option -> text.append(start
                            + Stream.of(option.names())
                                    .map(word -> word.startsWith("--")
                                            ? "-l " + word.substring(2)
                                            : "-s " + word.substring(1))
                                    .collect(Collectors.joining(" "))
                            + (option.arity().max() == 0 ? "" : isLive(name) ? " -r -a '(__anetctl_live)'" : " -r")
                            + " -d "
                            + ShellWords.quote(brief(option.description())) + "\n"));
        }
        return text + (isLive(name) ? FISH_LIVE : "");
    }

    private static String roff(String text) {
        return text.replace("\\", "\\e")
                .replace("-", "\\-")
                .replace("'", "\\(aq")
                .replaceAll("(?m)^\\.", "\\\\&.");
    }

    private static String man(String name, List<CommandSpec> all) {
        StringBuilder text = new StringBuilder(".\\\" Generated from the commands: mvn verify -Danet.regenerate\n.TH "
                + name.toUpperCase(Locale.ROOT) + " 1 \"\" ANet\n.nh\n.ad l\n.SH NAME\n"
                + roff(name + " - " + brief(all.get(0).usageMessage().description())) + "\n");
        for (CommandSpec command : all) {
            text.append(
                    command.parent() == null ? ".SH DESCRIPTION\n" : ".SH \"" + roff(command.qualifiedName()) + "\"\n");
            text.append(".B " + roff(command.qualifiedName()) + "\n[OPTIONS]"
                    + (command.subcommands().isEmpty() ? "" : " COMMAND"));
            command.positionalParameters()
                    .forEach(parameter -> text.append(" "
                            + roff(
                                    parameter.arity().min() == 0
                                            ? "[" + parameter.paramLabel() + "]"
                                            : parameter.paramLabel())));
            text.append("\n.PP\n" + roff(String.join(" ", command.usageMessage().description())) + "\n");
            command.positionalParameters().forEach(parameter -> text.append(entry(parameter.paramLabel(), parameter)));
            options(command)
                    .filter(option -> !option.inherited())
                    .forEach(option -> text.append(entry(
                            String.join(", ", option.names())
                                    + (option.arity().max() > 0 ? " " + option.paramLabel() : ""),
                            option)));
            for (String line : command.usageMessage().footer()) {
                text.append(line.startsWith(" ") ? ".br\n" : ".PP\n")
                        .append(roff(line.replace("%n", "").replace("%%", "%")) + "\n");
            }
        }
        return text + ".SH \"SEE ALSO\"\nanetd(1), anetctl(1), anet\\-pack(1)\n";
    }

    private static String entry(String term, ArgSpec argument) {
        return ".TP\n\\fB" + roff(term) + "\\fR\n" + roff(String.join(" ", argument.description())) + "\n";
    }
}
