package anet.ctl.console;

import anet.cli.Program;
import anet.config.Home;
import anet.ctl.command.CommandTree;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** {@code anetctl complete}: gives a shell's completion the values that the console's would offer. */
@CommandLine.Command(
        name = "complete",
        description =
                "Print the keys, names, topics and the like that the last word could become. The shells' completions use it.",
        footer = {"%nExample:", "  anetctl complete -- static get site --publisher s"})
public final class CompleteCommand implements Program.Action {
    @Parameters(
            arity = "1..*",
            paramLabel = "WORD",
            description = "A command line after 'anetctl', up to the word that is being typed.")
    private List<String> words = new ArrayList<>();

    private final CommandTree anetctl;

    public CompleteCommand(CommandTree anetctl) {
        this.anetctl = anetctl;
    }

    @Override
    public int run(Program program) throws IOException {
        List<String> before = words.subList(0, words.size() - 1);
        String start = words.get(words.size() - 1);
        CommandPosition at = CommandPosition.after(
                program.named("anetctl").parser(anetctl.model(before.toArray(String[]::new))), before);
        String given = at.given().get("--home");
        Home home = given == null
                ? program.home()
                : new Home(Path.of(given.startsWith("~/") ? System.getenv("HOME") + given.substring(1) : given));
        for (String value : new LiveCompletions(home, () -> AnetClient.connect(home.folder())).of(at, start)) {
            if (value.startsWith(start)) {
                program.stdout().line(value);
            }
        }
        return 0;
    }
}
