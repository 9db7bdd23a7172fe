package anet.ctl.batch;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.SafeText;
import anet.base.Units;
import anet.batch.submitter.JobQuery;
import anet.cli.Program;
import anet.crypto.VerifyingKey;
import anet.sdk.AnetClient;
import anet.sdk.ChannelOptions;
import anet.sdk.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The base class of {@code anetctl batch find} and {@code batch kill}. It prints the worker, number, time and command
 * of each of the caller's running jobs whose command contains a text.
 */
abstract class BatchJobQuery extends SubmitterAction {
    @Parameters(paramLabel = "TEXT", description = "A part of the command; the empty text is in every one.")
    private String text = "";

    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Option(names = "--timeout", paramLabel = "DURATION", description = "How long to look for each worker (30s).")
    private Duration timeout = ChannelOptions.USUAL.timeout();

    @Override
    protected final int run(Program program, AnetClient client) throws IOException {
        JobQuery query = new JobQuery(channels(program, client), options(timeout), text, this instanceof Kill);
        Map<VerifyingKey, Future<List<Json>>> answers = new LinkedHashMap<>();
        workers.forEach(worker -> answers.put(worker, query.send(worker)));
        int code = 0;
        int count = 0;
        for (Map.Entry<VerifyingKey, Future<List<Json>>> answer : answers.entrySet()) {
            try {
                for (Json job : Futures.await(answer.getValue())) {
                    count++;
                    program.stdout()
                            .line(
                                    json
                                            ? job.toString()
                                            : String.join(
                                                    "\t",
                                                    job.text("worker"),
                                                    job.text("job"),
                                                    Units.formatDuration(
                                                            Duration.ofMillis(job.requiredNumber("millis"))),
                                                    SafeText.line(job.text("command"))));
                }
            } catch (AnetException e) {
                code = program.report(e.about("worker " + answer.getKey()));
            }
        }
        if (code == 0 && count == 0 && query.kill()) {
            throw Failure.NOT_FOUND.because("no running job of this key holds '" + text + "'");
        }
        return code;
    }

    @CommandLine.Command(
            name = "find",
            sortOptions = false,
            abbreviateSynopsis = true,
            description = "List this key's running jobs whose command holds TEXT: worker, job, time and command.",
            footer = {"%nExample:", "  anetctl batch find render --key me --worker anetpub1..."})
    static final class Find extends BatchJobQuery {}

    @CommandLine.Command(
            name = "kill",
            sortOptions = false,
            abbreviateSynopsis = true,
            description =
                    "End this key's running jobs whose command holds TEXT, with their children, and list them. They fail for good. Exits 3 if there is none.",
            footer = {"%nExample:", "  anetctl batch kill 'scene 12' --key me --worker anetpub1..."})
    static final class Kill extends BatchJobQuery {}
}
