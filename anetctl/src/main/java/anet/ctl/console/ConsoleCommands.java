package anet.ctl.console;

import anet.base.AnetException;
import anet.base.Failure;
import anet.cli.Program;
import anet.ctl.command.CommandTree;
import anet.ctl.command.Subcommands;
import anet.sdk.AnetClient;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The commands of the console: all of anetctl's except {@code console} and {@code complete}, plus {@code register},
 * {@code unregister}, {@code poll}, {@code sleep} and {@code exit}.
 */
record ConsoleCommands(CommandTree anetctl, ConsoleConnection console) implements CommandTree {
    private static final List<String> OWN = List.of("register", "unregister", "poll", "sleep", "exit");

    @Override
    public List<String> names() {
        return Stream.concat(anetctl.names().stream().filter(name -> !name.matches("console|complete")), OWN.stream())
                .toList();
    }

    @Override
    public Object root() {
        return anetctl.root();
    }

    @Override
    public Object command(String name, Subcommands needed) {
        return switch (name) {
            case "register" -> new Register();
            case "unregister" -> new Unregister();
            case "poll" -> new Poll();
            case "sleep" -> new Sleep();
            case "exit" -> new Exit();
            default -> anetctl.command(name, needed);
        };
    }

    abstract class Registration implements Program.Action {
        @Parameters(paramLabel = "SERVICE", description = "A number, or all.")
        private String service = "";

        @Option(
                names = {"-g", "--group"},
                paramLabel = "NAME",
                description = "The cluster group (the first).")
        String group = "";

        abstract void one(AnetClient client, int number) throws AnetException;

        abstract void all(AnetClient client) throws AnetException;

        @Override
        public int run(Program program) throws AnetException {
            if (!service.matches("all|\\d{1,9}")) {
                throw Failure.INVALID.because("'" + service + "' is neither a service number nor all");
            }
            console.subscribe(service.equals("all") ? this::all : client -> one(client, Integer.parseInt(service)));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "register",
            description =
                    "Print a service's queries as they come. After 'register all', only 'unregister all' has an effect.")
    final class Register extends Registration {
        @Override
        void one(AnetClient client, int number) throws AnetException {
            client.listen(group, number);
        }

        @Override
        void all(AnetClient client) throws AnetException {
            client.listenToAll(group);
        }
    }

    @CommandLine.Command(name = "unregister", description = "Stop printing a service's queries.")
    final class Unregister extends Registration {
        @Override
        void one(AnetClient client, int number) throws AnetException {
            client.unregister(group, number);
        }

        @Override
        void all(AnetClient client) throws AnetException {
            client.unregisterAll(group);
        }
    }

    @CommandLine.Command(name = "poll", description = "Print a line of status at each interval.")
    final class Poll implements Program.Action {
        @Parameters(paramLabel = "INTERVAL", description = "At least 100ms; 0 stops it.")
        private Duration interval = Duration.ZERO;

        @Override
        public int run(Program program) throws AnetException {
            console.poll(interval.isZero() ? AnetClient::stopPolling : client -> client.startPolling(interval));
            return 0;
        }
    }

    @CommandLine.Command(name = "sleep", description = "Wait, while registered queries are printed.")
    final class Sleep implements Program.Action {
        @Parameters(paramLabel = "DURATION", description = "For how long.")
        private Duration time = Duration.ZERO;

        @Override
        public int run(Program program) {
            console.sleep(time);
            return 0;
        }
    }

    @CommandLine.Command(name = "exit", aliases = "quit", description = "Leave the console, as Ctrl-D does.")
    final class Exit implements Program.Action {
        @Override
        public int run(Program program) {
            console.finished = true;
            return 0;
        }
    }
}
