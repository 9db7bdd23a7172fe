package anet.ctl.node;

import anet.base.SafeText;
import anet.cli.Program;
import anet.ctl.command.ServiceAction;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** {@code anetctl call}: sends a named command with a JSON argument to the core modules, and prints the answer. */
@CommandLine.Command(
        name = "call",
        description = "Give a command to the core modules, and print the answer. Exits 3 if none takes it.",
        footer = {"%nExample:", "  anetctl call shout '{\"text\": \"hello\"}'"})
public final class CallCommand extends ServiceAction {
    @Parameters(index = "0", paramLabel = "NAME", description = "The command, as a plug-in names it.")
    private String name = "";

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "JSON",
            description = "One object, or - to read it from stdin ({}).")
    private String json = "{}";

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        String answer = client.call(
                group(), name, json.equals("-") ? program.readText(Path.of("-")).text() : json);
        if (!answer.isEmpty()) {
            program.stdout().line(program.terminal().isOutput() ? SafeText.block(answer) : answer);
        }
        return 0;
    }
}
