package anet.daemon;

import anet.cli.Program;
import anet.config.ConfigFile;
import anet.config.NodeConfig;
import anet.loader.ModuleCatalog;
import anet.node.home.ConfigCheck;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code anetd check}: validates a configuration file without starting a node. */
@CommandLine.Command(
        name = "check",
        description = "Validate a configuration. Silent if it is valid.",
        footer = {"%nExample:", "  anetd check new.xml && cp new.xml ~/.anet/anet.xml"})
final class CheckCommand implements Program.Action {
    @ParentCommand
    private Anetd parent;

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "The file, or - for stdin; else the home's anet.xml.")
    private @Nullable Path file;

    @Override
    public int run(Program program) throws IOException {
        parent.refuseStartOptions("check");
        Path checked = file == null ? program.home().config() : file;
        ConfigCheck.check(
                NodeConfig.of(ConfigFile.of(program.readText(checked), checked.toString())),
                ModuleCatalog.of(program.home()));
        return 0;
    }
}
