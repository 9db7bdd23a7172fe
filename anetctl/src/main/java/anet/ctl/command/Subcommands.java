package anet.ctl.command;

import java.util.List;

/** Scans the arguments, before picocli parses them, to find which subcommands must be built. */
public final class Subcommands {
    private static final List<String> TAKE_A_VALUE = List.of("--home", "-s", "--service", "-g", "--group");

    private final String[] arguments;
    private int index;

    Subcommands(String... arguments) {
        this.arguments = arguments;
    }

    /**
     * Returns which of {@code names} are needed: the name that equals the next non-option argument, or all of them if
     * no name does. Returns none if the arguments only ask for the version.
     */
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
