package anet.ctl;

import anet.base.Failure;
import anet.cli.Program;
import anet.cli.Terminal;
import anet.ctl.batch.BatchCommands;
import anet.ctl.channel.TwdtCommands;
import anet.ctl.cluster.ClusterCommands;
import anet.ctl.cluster.InviteCommand;
import anet.ctl.command.CommandContext;
import anet.ctl.command.CommandTree;
import anet.ctl.command.Subcommands;
import anet.ctl.console.CompleteCommand;
import anet.ctl.console.ConsoleCommand;
import anet.ctl.console.Prompt;
import anet.ctl.node.AliasCommands;
import anet.ctl.node.CallCommand;
import anet.ctl.node.ConfigCommands;
import anet.ctl.node.DoctorCommand;
import anet.ctl.node.KeyCommands;
import anet.ctl.node.MembersCommand;
import anet.ctl.node.PeersCommand;
import anet.ctl.node.StatusCommand;
import anet.ctl.node.TopCommand;
import anet.ctl.query.QueryCommands;
import anet.ctl.record.StaticCommands;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The entry point of {@code anetctl}, the command-line client of a running node, and the root of its commands. */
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
public final class Anetctl implements CommandTree, CommandContext.Action {
    private static final List<String> COMMANDS = List.of(
            "status",
            "members",
            "peers",
            "invite",
            "key",
            "alias",
            "query",
            "static",
            "twdt",
            "batch",
            "config",
            "cluster",
            "call",
            "console",
            "top",
            "doctor",
            "complete");

    /**
     * {@code -s} and {@code -g} may also come before the subcommand. The subcommand reads them from picocli's model,
     * and its own help describes them.
     */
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
        System.exit(execute(new Program("anetctl"), arguments));
    }

    /** Runs a command line, and returns its exit code. */
    public static int execute(Program program, String... arguments) {
        return program.run(new Anetctl().model(arguments), arguments, CommandContext.dispatcher(null));
    }

    @Override
    public int run(CommandContext context) throws IOException {
        Terminal terminal = context.program().terminal();
        if (terminal.isInput() && terminal.isOutput() && context.console() == null) {
            return Prompt.run(context.program(), this);
        }
        throw Failure.INVALID.because("a command is missing: " + String.join(", ", COMMANDS), "see 'anetctl --help'");
    }

    @Override
    public List<String> names() {
        return COMMANDS;
    }

    @Override
    public Object root() {
        return new Anetctl();
    }

    @Override
    public Object command(String name, Subcommands needed) {
        return switch (name) {
            case "status" -> new StatusCommand();
            case "peers" -> new PeersCommand();
            case "members" -> new MembersCommand();
            case "alias" -> new AliasCommands();
            case "complete" -> new CompleteCommand(this);
            case "invite" -> new InviteCommand();
            case "query" -> new QueryCommands();
            case "twdt" -> TwdtCommands.model(needed.next(TwdtCommands.NAMES));
            case "batch" -> BatchCommands.model(needed.next(BatchCommands.NAMES));
            case "console" -> new ConsoleCommand(this);
            case "top" -> new TopCommand();
            case "doctor" -> new DoctorCommand();
            case "key" -> new KeyCommands();
            case "config" -> ConfigCommands.model();
            case "cluster" -> new ClusterCommands();
            case "call" -> new CallCommand();
            default -> StaticCommands.model(needed.next(StaticCommands.NAMES));
        };
    }
}
