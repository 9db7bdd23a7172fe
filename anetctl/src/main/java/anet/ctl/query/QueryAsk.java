package anet.ctl.query;

import anet.base.Failure;
import anet.base.SafeText;
import anet.cli.Program;
import anet.cli.Stdout;
import anet.command.SendQueries;
import anet.ctl.command.ServiceAction;
import anet.sdk.AnetClient;
import anet.sdk.Answer;
import anet.sdk.Answers;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl query ask}: floods a question, and prints the answers as they come. */
@CommandLine.Command(
        name = "ask",
        description = {
            "Ask TEXT, else all of stdin, and print each line of each answer after its node's name. 'query listen --reply' answers.",
            "It ends once every live member has answered or has no listener, and names the silent ones on stderr. Exits 3 if nobody answered, and 5 if fewer than --count did."
        },
        footer = {
            "%nExample:",
            "  anetctl query listen --topic uptime --reply uptime &",
            "  anetctl query ask --topic uptime ''"
        })
final class QueryAsk extends ServiceAction {
    @Parameters(arity = "0..1", paramLabel = "TEXT", description = "The question, of up to 64 KiB.")
    private @Nullable String text;

    @Mixin
    private final TopicOption topic = new TopicOption();

    @Option(names = "--timeout", paramLabel = "DURATION", description = "How long to wait for answers (10s), up to 1h.")
    private Duration timeout = Duration.ofSeconds(10);

    @Option(names = "--count", paramLabel = "N", description = "Stop after N answers.")
    private @Nullable Long count;

    @Option(
            names = "--json",
            description =
                    "One JSON object an answer: name, node, exitCode, truncated, and text, or base64 if it is not UTF-8.")
    private boolean json;

    @Override
    protected void check() throws IOException {
        super.check();
        topic.check();
        positive("--count", count);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        if (text == null) {
            program.announceStdin("give the question as an argument, which may be ''");
        }
        byte[] question =
                text == null ? program.stdin().readNBytes(SendQueries.MAX_QUERY_BYTES + 1) : SafeText.encode(text);
        long received = 0;
        try (Answers answers = topic.apply(register(client)).ask(question, timeout)) {
            for (Optional<Answer> answer = answers.next(); answer.isPresent(); answer = answers.next()) {
                print(answer.get(), program);
                received++;
                if (count != null && received == count) {
                    return 0;
                }
            }
            if (!answers.silent().isEmpty()) {
                program.warn("no answer from "
                        + answers.silent().stream()
                                .map(member -> member.label()
                                        + (member.version().isEmpty() ? " (its version is unknown or too old)" : ""))
                                .collect(Collectors.joining(", ")));
            }
        }
        if (received == 0) {
            throw Failure.NOT_FOUND.because(
                    "nobody answered", "'anetctl query listen --reply COMMAND' answers, on the same service and topic");
        } else if (count != null) {
            throw Failure.TIMED_OUT.because("only " + received + " of " + count + " answers came");
        }
        return 0;
    }

    /** Every line gets the name, so that no answer can pass for another node's. */
    private void print(Answer answer, Program program) throws IOException {
        Stdout out = program.stdout();
        if (json) {
            out.line(answer.toString());
            out.flush();
            return;
        }
        for (String line :
                SafeText.decode(answer.data()).replaceFirst("\r?\n\\z", "").split("\r?\n", -1)) {
            out.line(answer.label() + ":" + (line.isEmpty() ? "" : " " + SafeText.block(line)));
        }
        out.flush();
        if (answer.isTruncated()) {
            program.warn(answer.label() + ": the answer was cut at 64 KiB");
        }
        if (answer.exitCode() != 0) {
            program.warn(answer.label() + ": the command exited with " + answer.exitCode());
        }
    }
}
