package anet.ctl;

import java.util.List;

/** Tells from the arguments, before they are parsed, which subcommand they will need. */
final class Subcommands {
    private static final List<String> TAKE_A_VALUE = List.of("--home", "-s", "--service", "-g", "--group");

    private Subcommands() {}

    /** The one of {@code names} that the first word which is no option names; all of them if it names none. */
    static List<String> named(List<String> names, String[] arguments) {
        int index = 0;
        while (index < arguments.length && arguments[index].startsWith("-")) {
            index += TAKE_A_VALUE.contains(arguments[index]) ? 2 : 1;
        }
        return index < arguments.length && names.contains(arguments[index]) ? List.of(arguments[index]) : names;
    }
}
