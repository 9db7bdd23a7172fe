package anet.pack;

import anet.cli.Program;
import anet.loader.ModuleCatalog;
import anet.module.DataTransform;
import java.io.IOException;
import picocli.CommandLine;

@CommandLine.Command(
        name = "list",
        description = "List the formats of the modules in the home's modules folder.",
        footer = {"%nExample:", "  anet-pack list"})
final class ListCommand implements Program.Action {
    @Override
    public int run(Program program) throws IOException {
        for (DataTransform module : ModuleCatalog.with(program.home().modules()).all(DataTransform.class)) {
            for (DataTransform.Format format : module.formats()) {
                program.stdout().line(format.tag() + "  " + format.name());
            }
        }
        return 0;
    }
}
