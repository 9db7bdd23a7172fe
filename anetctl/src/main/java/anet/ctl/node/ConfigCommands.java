package anet.ctl.node;

import static java.util.Objects.requireNonNull;

import anet.base.SafeText;
import anet.cli.Program;
import anet.ctl.command.ClientAction;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl config}: the commands that read and change the running node's configuration, by XPath. */
@CommandLine.Command(
        name = "config",
        description = "Read and change the running node's configuration, by XPath.",
        subcommands = {
            ConfigCommands.Get.class,
            ConfigCommands.Assign.class,
            ConfigCommands.Add.class,
            ConfigCommands.Remove.class
        },
        footer = {"%nExample:", "  anetctl config set //BandwidthManager/@args '--upload 1M' --save"})
public final class ConfigCommands {
    /**
     * Builds the model so that {@code set} accepts a value that starts with a dash, as a module's args do. They are the
     * commonest value to set.
     */
    public static CommandLine model() {
        CommandLine model = new CommandLine(new ConfigCommands());
        requireNonNull(model.getSubcommands().get("set")).setUnmatchedOptionsArePositionalParams(true);
        return model;
    }

    @CommandLine.Command(
            name = "get",
            description = "Print what matches: XML, or the bare value of an attribute. Exits 3 if nothing does.",
            footer = {"%nExample:", "  anetctl config get '//Cluster[@name=\"main\"]/HandshakeProtocol/@maxConnections'"
            })
    static final class Get extends ClientAction {
        @Parameters(arity = "0..1", paramLabel = "XPATH", description = "What to print (everything).")
        private String xpath = "/";

        @Option(names = "--json", description = "One JSON object for each match.")
        private boolean json;

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            String text = json
                    ? client.configuration().getJson(xpath)
                    : client.configuration().get(xpath);
            program.stdout().line(program.terminal().isOutput() ? SafeText.block(text) : text);
            return 0;
        }
    }

    abstract static class Change extends ClientAction {
        @Parameters(index = "0", paramLabel = "XPATH", description = "It must match once.")
        String xpath = "";

        @Option(
                names = "--save",
                description = "Write it to anet.xml too. Otherwise it lasts until a restart or SIGHUP.")
        boolean save;
    }

    @CommandLine.Command(
            name = "set",
            description = "Set an attribute, whether it is there or not.",
            footer = {"%nExample:", "  anetctl config set //BandwidthManager/@args '--upload 1M' --save"})
    static final class Assign extends Change {

        @Parameters(
                index = "1",
                paramLabel = "VALUE",
                description = "It may start with a dash. An empty one removes the attribute.")
        private String value = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            client.configuration().set(xpath, value, save);
            return 0;
        }
    }

    @CommandLine.Command(
            name = "add",
            description = "Add a child to an element.",
            footer = {
                "%nExample:",
                "  anetctl config add //Cluster '<ClusterFilter module=\"rules\" args=\"--services 1\"/>'"
            })
    static final class Add extends Change {
        @Parameters(index = "1", paramLabel = "XML", description = "One element, or - to read it from stdin.")
        private String xml = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            client.configuration()
                    .add(xpath, xml.equals("-") ? program.readText(Path.of("-")).text() : xml, save);
            return 0;
        }
    }

    @CommandLine.Command(
            name = "remove",
            description = "Remove an element or an attribute.",
            footer = {"%nExample:", "  anetctl config remove //ClusterFilter --save"})
    static final class Remove extends Change {
        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            client.configuration().remove(xpath, save);
            return 0;
        }
    }
}
