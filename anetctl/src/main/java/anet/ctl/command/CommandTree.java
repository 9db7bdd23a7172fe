package anet.ctl.command;

import java.util.List;
import picocli.CommandLine;

/** The top-level commands, from which picocli's model is built. Building all of it takes longer than most commands do. */
public interface CommandTree {
    List<String> names();

    /** A new object for the program itself. */
    Object root();

    /** A new command of that name, with those of its own subcommands that are needed. */
    Object command(String name, Subcommands needed);

    /** The part of the model that these arguments can reach; all of it if there are none. */
    default CommandLine model(String... arguments) {
        Subcommands needed = new Subcommands(arguments);
        CommandLine model = new CommandLine(root());
        for (String name : needed.next(names())) {
            model.addSubcommand(command(name, needed));
        }
        return model;
    }
}
