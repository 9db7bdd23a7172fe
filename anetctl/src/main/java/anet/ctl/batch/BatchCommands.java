package anet.ctl.batch;

import java.util.List;
import picocli.CommandLine;

/** {@code anetctl batch}: groups the commands that run a file of shell commands on other machines. */
@CommandLine.Command(
        name = "batch",
        description = "Run a file of commands on your own machines, through channels.",
        footer = {
            "%nExample:",
            "  anetctl batch work --key lab1 --allow anetpub1...",
            "  anetctl batch run jobs.txt --key me --worker anetpub1... --worker anetpub1..."
        })
public final class BatchCommands {
    public static final List<String> NAMES = List.of("work", "run", "find", "kill");

    public static CommandLine model(List<String> names) {
        CommandLine model = new CommandLine(new BatchCommands());
        for (String name : names) {
            model.addSubcommand(
                    switch (name) {
                        case "work" -> new BatchWork();
                        case "run" -> new BatchRun();
                        case "find" -> new BatchJobQuery.Find();
                        default -> new BatchJobQuery.Kill();
                    });
        }
        return model;
    }
}
