package anet.pack;

import anet.cli.Program;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import java.io.IOException;
import picocli.CommandLine;

/** The entry point of {@code anet-pack}, which compresses, archives, encrypts and armours data without a daemon. */
@CommandLine.Command(
        name = "anet-pack",
        description = {
            "Compresses, archives, encrypts and armours data, through chains of formats.",
            "It needs no daemon and no home; jars in a home's modules folder add formats."
        },
        subcommands = {
            EncodeCommand.class,
            DecodeCommand.class,
            InspectCommand.class,
            ListCommand.class,
            KeygenCommand.class
        },
        footer = {
            "%nExamples:",
            "  anet-pack encode -t tar,zstd,age -R friends.txt photos -o photos.pack",
            "  anet-pack decode -i key.txt photos.pack -C photos"
        })
public final class AnetPack {
    public static CommandLine model() {
        return new CommandLine(new AnetPack());
    }

    public static void main(String[] arguments) {
        System.exit(new Program("anet-pack").run(model(), arguments));
    }

    static Formats formats(Program program) throws IOException {
        return ModuleCatalog.of(program.home()).formats();
    }
}
