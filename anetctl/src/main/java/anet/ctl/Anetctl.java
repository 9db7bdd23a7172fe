package anet.ctl;

import anet.cli.Program;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The {@code anetctl} program. */
@CommandLine.Command(
        name = "anetctl",
        description = "Uses the ANet node in a home: its queries, its static data, its channels and its links.",
        footer = {
            "%nExamples:",
            "  anetctl status",
            "  anetctl static put motd --value 'back at noon'",
            "  anetctl query listen -s 7",
            "%nExit codes: 0 done, 1 failed, 2 wrong usage, 3 not found, 4 no daemon, 5 timed out, 6 refused."
        })
public final class Anetctl {
    private static final List<String> COMMANDS =
            List.of("status", "peers", "invite", "key", "query", "static", "twdt", "config", "cluster", "call");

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
        // Building the model of every command would take longer than most commands do.
        System.exit(new Program("anetctl").run(model(new Subcommands(arguments)), arguments));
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
