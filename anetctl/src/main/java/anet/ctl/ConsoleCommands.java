package anet.ctl;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.cli.Program;
import anet.sdk.AnetClient;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that only the console has. */
final class ConsoleCommands {
    private ConsoleCommands() {}

    static CommandLine addTo(CommandLine model) {
        model.getCommandSpec().removeSubcommand("console");
        return model.addSubcommand(new Register())
                .addSubcommand(new Unregister())
                .addSubcommand(new Poll())
                .addSubcommand(new Sleep())
                .addSubcommand(new Exit());
    }

    private static Console console() {
        return requireNonNull(Console.running);
    }

    abstract static class Registration implements Program.Action {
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
            console().stand(service.equals("all") ? this::all : client -> one(client, Integer.parseInt(service)));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "register",
            description =
                    "Print a service's queries as they come. After 'register all', only 'unregister all' has an effect.")
    static final class Register extends Registration {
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
    static final class Unregister extends Registration {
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
    static final class Poll implements Program.Action {
        @Parameters(paramLabel = "INTERVAL", description = "At least 100ms; 0 stops it.")
        private Duration interval = Duration.ZERO;

        @Override
        public int run(Program program) throws AnetException {
            console().poll(interval.isZero() ? AnetClient::stopPolling : client -> client.startPolling(interval));
            return 0;
        }
    }

    @CommandLine.Command(name = "sleep", description = "Wait, while registered queries are printed.")
    static final class Sleep implements Program.Action {
        @Parameters(paramLabel = "DURATION", description = "For how long.")
        private Duration time = Duration.ZERO;

        @Override
        public int run(Program program) {
            console().sleep(time);
            return 0;
        }
    }

    @CommandLine.Command(name = "exit", aliases = "quit", description = "Leave the console, as Ctrl-D does.")
    static final class Exit implements Program.Action {
        @Override
        public int run(Program program) {
            console().finished = true;
            return 0;
        }
    }
}
