package anet.ctl.command;

import java.util.List;
import picocli.CommandLine;

/**
 * A set of top-level commands, from which only the needed part of picocli's model is built. Building the whole model
 * takes longer than most commands take to run.
 */
public interface CommandTree {
    List<String> names();

    /** Creates the picocli command object for the program itself. */
    Object root();

    /** Creates the named command, with those of its subcommands that {@code needed} selects. */
    Object command(String name, Subcommands needed);

    /** Builds the part of the model that the arguments can reach, or the whole model if there are no arguments. */
    default CommandLine model(String... arguments) {
        Subcommands needed = new Subcommands(arguments);
        CommandLine model = new CommandLine(root());
        for (String name : needed.next(names())) {
            model.addSubcommand(command(name, needed));
        }
        return model;
    }
}
