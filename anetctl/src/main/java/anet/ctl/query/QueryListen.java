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
import anet.command.SendQueries;
import anet.ctl.command.Deadline;
import anet.ctl.command.ReconnectOption;
import anet.ctl.command.ServiceAction;
import anet.ctl.command.ShellCommand;
import anet.packet.Topics;
import anet.sdk.AnetClient;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl query listen}: prints each query that arrives or runs a shell command for it, or answers questions. */
@CommandLine.Command(
        name = "listen",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Print each query and a newline, at once. -s may be repeated.",
            "Exits 5 if --timeout comes before --count, and 1 if it missed any queries or a command failed."
        },
        footer = {"%nExample:", "  anetctl query listen --topic 'deploy.>' --exec 'logger -t anet'"})
final class QueryListen extends ServiceAction {
    @Option(names = "--all", description = "Listen on every service.")
    private boolean all;

    @Option(
            names = "--topic",
            paramLabel = "PATTERN",
            description =
                    "Only that topic, in which * stands for one word and > for the rest; may be repeated. Without it, the whole service.")
    private List<String> topics = new ArrayList<>();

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
            description = "One JSON object a line: service, size, any topic, and text, or base64 if it is not UTF-8.")
    private boolean json;

    @Option(
            names = "--exec",
            paramLabel = "COMMAND",
            description =
                    "Run the shell command for each query, with the data on stdin, and ANET_SERVICE and ANET_TOPIC set.")
    private @Nullable String command;

    @Option(
            names = "--reply",
            paramLabel = "COMMAND",
            description =
                    "Answer each question of 'query ask' with the shell command's output and exit code. It runs as with --exec, and gets no plain queries.")
    private @Nullable String reply;

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    private Deadline deadline = new Deadline(null);
    private long received;
    private long missed;
    private boolean failed;

    @Override
    protected void check() throws AnetException {
        exclusive("--raw, -0, --json, --exec and --reply", raw, nul, json, command != null, reply != null);
        for (String topic : topics) {
            Topics.checkPattern(topic);
        }
        deadline = new Deadline(timeout);
        exclusive("--all and --service", all, !givenServices().isEmpty());
        positive("--count", count);
    }

    @Override
    protected void waiting(AnetException cause, boolean first) throws IOException {
        deadline.checkWhileWaiting(cause);
        super.waiting(cause, first);
    }

    private void subscribe(AnetClient client) throws IOException {
        try {
            if (reply != null) {
                client.subscribeToQuestions(topics);
            } else if (!topics.isEmpty() || json || command != null) {
                client.subscribe(topics);
            }
        } catch (AnetException e) {
            // A daemon of an earlier version knows no topics, which matters only if they were asked for.
            if (e.failure() != Failure.REFUSED || reply != null || !topics.isEmpty()) {
                throw e;
            }
        }
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        subscribe(client);
        if (all) {
            client.listenToAll(group());
        } else {
            for (int service : givenServices().isEmpty() ? List.of(service()) : givenServices()) {
                client.listen(group(), service);
            }
        }
        while (!complete() && !deadline.passed()) {
            Optional<Event> event = client.nextEvent(Duration.ZERO);
            if (event.isEmpty()) {
                program.stdout().flush();
                event = client.nextEvent(deadline.left());
            }
            if (event.isPresent()) {
                handle(event.get(), program, client);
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
                if ((command == null && reply == null) || event.get() instanceof Event.Missed) {
                    handle(event.get(), program, client);
                }
            }
        }
    }

    private boolean complete() {
        return count != null && received + missed >= count;
    }

    private static Map<String, String> variables(Event.Query query, String topic) {
        return Map.of("ANET_SERVICE", Integer.toString(query.service()), "ANET_TOPIC", topic);
    }

    private void take(Event.Query query, String topic, Program program) throws IOException {
        received++;
        if (json) {
            program.stdout()
                    .line((topic.isEmpty() ? query.toJson() : new Event.OnTopic(topic, query).toJson()).toString());
        } else if (command == null) {
            print(query, program);
        } else {
            failed |= !new ShellCommand(command, program)
                    .run(variables(query, topic), new ByteArrayInputStream(query.data()));
        }
    }

    private void answer(Event.Question question, ShellCommand shell, AnetClient client) throws IOException {
        if (Instant.now().isAfter(question.deadline())) {
            shell.program().warn("skipped a question that had timed out before its turn");
            return;
        }
        received++;
        ShellCommand.Captured result = shell.capture(
                variables(question.query(), question.topic()),
                question.query().data(),
                SendQueries.MAX_QUERY_BYTES + 1);
        try {
            client.answer(question, result.exitCode(), result.output());
        } catch (AnetException e) {
            if (e.failure() != Failure.NOT_FOUND) {
                throw e;
            }
            shell.program().warn("an answer came too late for its question");
        }
    }

    private void handle(Event event, Program program, AnetClient client) throws IOException {
        if (reply != null) {
            if (event instanceof Event.Question question) {
                answer(question, new ShellCommand(reply, program), client);
            }
        } else if (event instanceof Event.Query query && topics.isEmpty()) {
            take(query, "", program);
        } else if (event instanceof Event.OnTopic query) {
            take(query.query(), query.topic(), program);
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

        out.write(
                program.terminal().isOutput()
                        ? SafeText.block(SafeText.decode(query.data())).getBytes(UTF_8)
                        : query.data());
        if (!raw) {
            out.write(nul ? 0 : '\n');
        }
    }
}
