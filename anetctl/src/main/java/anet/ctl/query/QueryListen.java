package anet.ctl.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.base.Units;
import anet.cli.Program;
import anet.cli.Stdout;
import anet.command.Event;
import anet.ctl.command.Deadline;
import anet.ctl.command.ServiceAction;
import anet.ctl.command.ShellCommand;
import anet.sdk.AnetClient;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anetctl query listen}: prints each query that arrives, or runs a shell command for it. */
@CommandLine.Command(
        name = "listen",
        description = {
            "Print each query and a newline, at once. -s may be repeated.",
            "Exits 5 if --timeout comes before --count, and 1 if it missed any queries or a command failed."
        },
        footer = {"%nExample:", "  anetctl query listen -s 7 --exec 'logger -t anet'"})
final class QueryListen extends ServiceAction {
    @Option(names = "--all", description = "Listen on every service.")
    private boolean all;

    @Option(names = "--count", paramLabel = "N", description = "Stop after N queries, missed ones included.")
    private @Nullable Long count;

    @Option(names = "--timeout", paramLabel = "DURATION", description = "Stop after this long.")
    private @Nullable Duration timeout;

    @Option(names = "--raw", description = "Print nothing after a query.")
    private boolean raw;

    @Option(
            names = {"-0", "--null"},
            description = "Print NUL after a query.")
    private boolean nul;

    @Option(
            names = "--json",
            description = "One JSON object a line: service, size, and text, or base64 if it is not UTF-8.")
    private boolean json;

    @Option(
            names = "--exec",
            paramLabel = "COMMAND",
            description = "Run the shell command for each query, with the data on stdin and ANET_SERVICE set.")
    private @Nullable String command;

    private long received;
    private long missed;
    private boolean failed;

    @Override
    protected void check() throws AnetException {
        exclusive("--raw, -0, --json and --exec", raw, nul, json, command != null);
        exclusive("--all and --service", all, !givenServices().isEmpty());
        positive("--count", count);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        if (all) {
            client.listenToAll(group());
        } else {
            for (int service : givenServices().isEmpty() ? List.of(service()) : givenServices()) {
                client.listen(group(), service);
            }
        }
        Deadline deadline = new Deadline(timeout);
        while (!complete() && !deadline.passed()) {
            Optional<Event> event = client.nextEvent(Duration.ZERO);
            if (event.isEmpty()) {
                program.stdout().flush();
                event = client.nextEvent(deadline.left());
            }
            if (event.isPresent()) {
                handle(event.get(), program);
            }
        }
        if (!complete()) {
            finishBacklog(program, client);
        }
        if (missed > 0) {
            throw Failure.FAILED.because("missed " + missed + " of " + (missed + received) + " queries");
        }
        if (count != null && !complete() && !failed) {
            throw Failure.TIMED_OUT.because("timed out after " + Units.formatDuration(requireNonNull(timeout))
                    + ", with " + received + " of " + count + " queries");
        }
        return failed ? Failure.FAILED.code() : 0;
    }

    /** Drains the events from before the timeout: their queries are still printed, and missed queries still count. */
    private void finishBacklog(Program program, AnetClient client) throws IOException {
        for (boolean more = true; more; ) {
            // The reply to this call arrives after every event that the daemon had flow-control credit to send.
            client.unregisterAll(group());
            more = false;
            for (Optional<Event> event = client.nextEvent(Duration.ZERO);
                    event.isPresent() && !complete();
                    event = client.nextEvent(Duration.ZERO)) {
                more = true;
                if (command == null || event.get() instanceof Event.Missed) {
                    handle(event.get(), program);
                }
            }
        }
    }

    private boolean complete() {
        return count != null && received + missed >= count;
    }

    private void handle(Event event, Program program) throws IOException {
        if (event instanceof Event.Query query) {
            received++;
            if (command == null) {
                print(query, program);
            } else {
                failed |= !new ShellCommand(command, program)
                        .run(
                                Map.of("ANET_SERVICE", Integer.toString(query.service())),
                                new ByteArrayInputStream(query.data()));
            }
        } else if (event instanceof Event.Missed gap && gap.certain()) {
            missed += gap.count();
            program.warn("missed " + gap.count() + " queries while this listener was stalled");
        } else if (event instanceof Event.Missed gap) {
            failed = true;
            program.warn("missed up to " + gap.count() + " queries while the node was stalled");
        }
    }

    private void print(Event.Query query, Program program) throws IOException {
        Stdout out = program.stdout();
        if (json) {
            out.line(query.toJson().toString());
            return;
        }
        out.write(
                program.terminal().isOutput()
                        ? SafeText.block(SafeText.decode(query.data())).getBytes(UTF_8)
                        : query.data());
        if (!raw) {
            out.write(nul ? 0 : '\n');
        }
    }
}
