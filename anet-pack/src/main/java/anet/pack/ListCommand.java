package anet.pack;

import anet.base.Json;
import anet.cli.Columns;
import anet.cli.Program;
import anet.cli.Terminal;
import anet.loader.Formats;
import anet.module.DataTransform;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anet-pack list}: lists the formats that a pipeline can use, with their tags and settings. */
@CommandLine.Command(
        name = "list",
        description = "List the formats, their tags and their settings.",
        footer = {"%nExample:", "  anet-pack list --json"})
final class ListCommand implements Program.Action {
    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Override
    public int run(Program program) throws IOException {
        Columns table = new Columns();
        for (Formats.Codec codec : AnetPack.formats(program).all()) {
            DataTransform.Format format = codec.format();
            Optional<String> unavailableReason = codec.module().unavailable();
            if (json) {
                Json settings = new Json();
                format.settings().forEach(settings::put);
                program.stdout()
                        .line(new Json()
                                .put("name", format.name())
                                .put("tag", format.tag())
                                .put("summary", format.summary())
                                .put("settings", settings)
                                .put("archive", codec.archive().isPresent())
                                .put("available", unavailableReason.isEmpty())
                                .toString());
            } else {
                table.row(
                        program.terminal().paint(Terminal.BOLD, format.name()),
                        format.tag().toString(),
                        format.summary()
                                + unavailableReason
                                        .map(reason -> " Cannot run here: " + reason)
                                        .orElse(""));
                format.settings().forEach((name, meaning) -> table.row("", "", "  :" + name + "  " + meaning));
            }
        }
        table.printWrapped(program);
        return 0;
    }
}
