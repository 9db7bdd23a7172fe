package anet.ctl.command;

import java.util.List;

/** Tells from the arguments, before they are parsed, which subcommands they will need. */
public final class Subcommands {
    private static final List<String> TAKE_A_VALUE = List.of("--home", "-s", "--service", "-g", "--group");

    private final String[] arguments;
    private int index;

    Subcommands(String... arguments) {
        this.arguments = arguments;
    }

    /** The one of {@code names} that the next word which is no option names; all of them if it names none, unless only the version is asked for. */
    public List<String> next(List<String> names) {
        while (index < arguments.length && arguments[index].startsWith("-")) {
            index += TAKE_A_VALUE.contains(arguments[index]) ? 2 : 1;
        }
        if (arguments.length == 1 && List.of("-V", "--version").contains(arguments[0])) {
            return List.of();
        }
        return index < arguments.length && names.contains(arguments[index]) ? List.of(arguments[index++]) : names;
    }
}
