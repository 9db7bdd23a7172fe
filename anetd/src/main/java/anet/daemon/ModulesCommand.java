package anet.daemon;

import anet.base.Json;
import anet.cli.Program;
import anet.cli.Stdout;
import anet.cli.Terminal;
import anet.loader.ModuleArgs;
import anet.loader.ModuleCatalog;
import anet.module.AnetModule;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code anetd modules}: lists every module with its arguments, and says whether it can run on this machine. */
@CommandLine.Command(
        name = "modules",
        description = "List every module: its kind, name and args, and whether it can run here.",
        footer = {"%nExample:", "  anetd modules --json | grep CoreModule"})
final class ModulesCommand implements Program.Action {
    @ParentCommand
    private Anetd parent;

    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Override
    public int run(Program program) throws IOException {
        parent.refuseStartOptions("modules");
        ModuleCatalog catalog = ModuleCatalog.of(program.home());
        for (Class<? extends AnetModule> kind : ModuleCatalog.KINDS) {
            for (AnetModule module : catalog.all(kind)) {
                print(kind.getSimpleName(), module, program);
            }
        }
        return 0;
    }

    private void print(String kind, AnetModule module, Program program) throws IOException {
        Stdout out = program.stdout();
        Map<String, String> args = ModuleArgs.describe(module);
        Optional<String> unavailableReason = module.unavailable();
        if (json) {
            List<Json> options = args.entrySet().stream()
                    .map(option -> new Json().put("option", option.getKey()).put("description", option.getValue()))
                    .toList();
            out.line(new Json()
                    .put("kind", kind)
                    .put("name", module.name())
                    .put("summary", module.summary())
                    .put("args", options)
                    .put("available", unavailableReason.isEmpty())
                    .put("reason", unavailableReason.orElse(null))
                    .toString());
            return;
        }
        out.line(kind + " " + program.terminal().paint(Terminal.BOLD, module.name())
                + unavailableReason
                        .map(reason -> " (cannot run here: " + reason + ")")
                        .orElse(" (available)"));
        out.line("    " + module.summary());
        for (Map.Entry<String, String> option : args.entrySet()) {
            out.line("    " + option.getKey() + "  " + option.getValue());
        }
    }
}
