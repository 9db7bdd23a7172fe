package anet.ctl;

import anet.base.Failure;
import anet.cli.Program;
import anet.cli.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The {@code anetctl} program. */
@CommandLine.Command(
        name = "anetctl",
        description =
                "Uses the ANet node in a home: its queries, its static data, its channels and its links. Alone on a terminal, it opens the console.",
        footer = {
            "%nExamples:",
            "  anetctl status",
            "  anetctl static put motd --value 'back at noon'",
            "  anetctl query listen -s 7",
            "%nExit codes: 0 done, 1 failed, 2 wrong usage, 3 not found, 4 no daemon, 5 timed out, 6 refused."
        })
public final class Anetctl implements Program.Action {
    private static final List<String> COMMANDS = List.of(
            "status", "peers", "invite", "key", "query", "static", "twdt", "batch", "config", "cluster", "call",
            "console", "top", "doctor");

    /** These two may also stand before the command; its own help describes them. */
    @Option(
            names = {"-s", "--service"},
            hidden = true)
    List<Integer> services = new ArrayList<>();

    @Option(
            names = {"-g", "--group"},
            hidden = true)
    String group = "";

    public static void main(String[] arguments) {
        WarmUp.begin();
        // No command has an option of these types, and picocli would load them all. Parsers adds its own for Duration.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.setProperty("picocli.disable.closures", "true");
        // Building the model of every command would take longer than most commands do.
        System.exit(new Program("anetctl").run(model(new Subcommands(arguments)), arguments));
    }

    @Override
    public int run(Program program) throws IOException {
        if (Terminal.isInput() && Terminal.isOutput() && Console.running == null) {
            return Prompt.run(program);
        }
        throw Failure.INVALID.because("a command is missing: " + String.join(", ", COMMANDS), "see 'anetctl --help'");
    }

    public static CommandLine model() {
        return model(new Subcommands());
    }

    private static CommandLine model(Subcommands needed) {
        CommandLine model = new CommandLine(new Anetctl());
        for (String name : needed.next(COMMANDS)) {
            model.addSubcommand(
                    switch (name) {
                        case "status" -> new StatusCommand();
                        case "peers" -> new PeersCommand();
                        case "invite" -> new InviteCommand();
                        case "query" -> new QueryCommands();
                        case "twdt" -> TwdtCommands.model(needed.next(TwdtCommands.NAMES));
                        case "batch" -> BatchCommands.model(needed.next(BatchCommands.NAMES));
                        case "console" -> new ConsoleCommand();
                        case "top" -> new TopCommand();
                        case "doctor" -> new DoctorCommand();
                        case "key" -> new KeyCommands();
                        case "config" -> ConfigCommands.model();
                        case "cluster" -> new ClusterCommands();
                        case "call" -> new CallCommand();
                        default -> StaticCommands.model(needed.next(StaticCommands.NAMES));
                    });
        }
        return model;
    }
}
