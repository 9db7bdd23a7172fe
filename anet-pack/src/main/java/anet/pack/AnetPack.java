package anet.pack;

import anet.cli.Program;
import picocli.CommandLine;

/** The {@code anet-pack} program. */
@CommandLine.Command(
        name = "anet-pack",
        description = "Runs Data Transformation modules offline.",
        subcommands = ListCommand.class,
        footer = {"%nExample:", "  anet-pack list"})
public final class AnetPack {
    public static CommandLine model() {
        return new CommandLine(new AnetPack());
    }

    public static void main(String[] arguments) {
        System.exit(new Program("anet-pack").run(model(), arguments));
    }
}
