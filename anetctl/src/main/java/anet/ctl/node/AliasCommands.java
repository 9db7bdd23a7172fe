package anet.ctl.node;

import anet.cli.Program;
import anet.config.key.Aliases;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl alias}: the commands that add, list and remove names for public keys. */
@CommandLine.Command(
        name = "alias",
        description = "Name public keys. An alias works wherever a public key or an address does, and needs no daemon.",
        subcommands = {AliasCommands.Add.class, AliasCommands.All.class, AliasCommands.Remove.class},
        footer = {
            "%nExample:",
            "  anetctl alias add site \"$(cat site.pub)\"",
            "  anetctl static mirror site /var/www --publisher site"
        })
public final class AliasCommands {
    @CommandLine.Command(
            name = "add",
            description = "Name a public key. No alias is ever replaced.",
            footer = {"%nExample:", "  anetctl alias add web1 anetpub1..."})
    static final class Add implements Program.Action {
        @Parameters(index = "0", paramLabel = "NAME", description = "The name on this node.")
        private String name = "";

        @Parameters(index = "1", paramLabel = "PUBLIC", description = "The public key, or - to read it from stdin.")
        private String key = "";

        @Override
        public int run(Program program) throws IOException {
            Aliases aliases = new Aliases(program.home());
            aliases.add(
                    name,
                    aliases.resolve(
                            key.equals("-")
                                    ? String.join(
                                            "", program.readText(Path.of("-")).entries())
                                    : key));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "list",
            description = "Print each alias and its public key, with a tab between.",
            footer = {"%nExample:", "  anetctl alias list --json"})
    static final class All implements Program.Action {
        @Option(names = "--json", description = "One JSON object a line.")
        private boolean json;

        @Override
        public int run(Program program) throws IOException {
            Aliases aliases = new Aliases(program.home());
            for (String name : aliases.names()) {
                KeyCommands.print(name, aliases.resolve(name), json, program);
            }
            return 0;
        }
    }

    @CommandLine.Command(
            name = "remove",
            description = "Remove an alias.",
            footer = {"%nExample:", "  anetctl alias remove web1"})
    static final class Remove implements Program.Action {
        @Parameters(paramLabel = "ALIAS", description = "Its name.")
        private String name = "";

        @Override
        public int run(Program program) throws IOException {
            new Aliases(program.home()).remove(name);
            return 0;
        }
    }
}
