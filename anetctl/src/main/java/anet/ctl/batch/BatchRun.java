package anet.ctl.batch;

import anet.base.Failure;
import anet.batch.submitter.BatchSettings;
import anet.batch.submitter.Dispatcher;
import anet.batch.submitter.JobFile;
import anet.batch.submitter.JobLog;
import anet.batch.submitter.ResultWriter;
import anet.batch.submitter.WorkdirArchive;
import anet.cli.Program;
import anet.sdk.AnetClient;
import anet.sdk.ChannelOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl batch run}: runs each line of a file as a job on one of the workers, and prints the outputs. */
@CommandLine.Command(
        name = "run",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Run each line of FILE with /bin/sh on one of the workers, and print each job's output whole and once.",
            "A job may run more than once. Exits 1 if any failed for good, and lists those."
        },
        footer = {
            "%nExample:",
            "  anetctl batch run jobs.txt --key me --worker anetpub1... --with scripts --joblog log --resume"
        })
final class BatchRun extends SubmitterAction {
    @Parameters(
            paramLabel = "FILE",
            description = "One command a line, or - for stdin. Blank lines and # comments are passed over.")
    private Path file = Path.of("-");

    @Option(
            names = "--with",
            paramLabel = "DIR",
            description = "Run the jobs in a copy of this folder, which is shipped again only when it has changed.")
    private @Nullable Path folder;

    @Option(
            names = {"-k", "--keep-order"},
            description = "Print the outputs in the order of the file.")
    private boolean inOrder;

    @Option(names = "--json", description = "One JSON object a job, with its worker, exit code, time and output.")
    private boolean json;

    @Option(
            names = "--framed",
            description =
                    "Before each output, the job's number from 0 and the length, as 32-bit little-endian integers.")
    private boolean framed;

    @Option(
            names = "--retries",
            paramLabel = "N",
            description = "How often a job that fails or loses its worker runs again (2).")
    private int retries = 2;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "Kill a job that runs for longer, which is a failure.")
    private Duration timeout = Duration.ZERO;

    @Option(
            names = "--wait",
            paramLabel = "DURATION",
            description = "Give up after this long without any worker (30s).")
    private Duration workerTimeout = ChannelOptions.USUAL.timeout();

    @Option(names = "--joblog", paramLabel = "FILE", description = "Log each finished job, in GNU parallel's columns.")
    private @Nullable Path log;

    @Option(names = "--resume", description = "Pass over the jobs that are in the --joblog.")
    private boolean resume;

    @Option(names = "--resume-failed", description = "The same, but run those again that failed.")
    private boolean resumeFailed;

    @Option(
            names = "--speculate",
            description =
                    "At the end, idle slots repeat the stragglers. The first success wins, and the other run is killed.")
    private boolean speculate;

    @Override
    protected void check() throws IOException {
        super.check();
        exclusive("--keep-order, --json and --framed", inOrder, json, framed);
        if (retries < 0) {
            throw Failure.INVALID.because("--retries must be at least 0");
        } else if ((resume || resumeFailed) && log == null) {
            throw Failure.INVALID.because("resuming needs --joblog");
        } else if (folder != null && !Files.isDirectory(folder)) {
            throw Failure.INVALID.because("--with: " + folder + " is not a folder");
        } else if (framed && context().program().terminal().isOutput()) {
            throw Failure.INVALID.because(
                    "--framed output is binary, and stdout is a terminal", "use a pipe or a file");
        }
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        List<String> commands = JobFile.commands(program, file);
        BatchSettings settings = new BatchSettings(
                channels(program, client),
                options(workerTimeout.plusSeconds(5)),
                List.copyOf(workers),
                pack(program),
                retries,
                timeout,
                workerTimeout,
                speculate);
        ResultWriter.Form form = json
                ? ResultWriter.Form.JSON
                : framed
                        ? ResultWriter.Form.FRAMED
                        : inOrder ? ResultWriter.Form.IN_ORDER : ResultWriter.Form.AS_THEY_FINISH;
        try (JobLog jobLog = new JobLog(
                        log,
                        resumeFailed ? JobLog.Resume.SUCCEEDED : resume ? JobLog.Resume.ALL : JobLog.Resume.NONE,
                        commands,
                        program);
                ResultWriter results = new ResultWriter(program, form, commands, jobLog)) {
            Dispatcher dispatcher = new Dispatcher(settings, results);
            client.onNotice(notices(dispatcher::notice));
            dispatcher.run();
            return results.conclude();
        }
    }

    private Optional<WorkdirArchive> pack(Program program) throws IOException {
        if (folder == null) {
            return Optional.empty();
        } else if (program.home().folder().toRealPath().startsWith(folder.toRealPath())) {
            throw Failure.REFUSED.because(
                    "--with: " + folder + " holds the node's home, and so its keys",
                    "put the jobs' files in a folder of their own");
        }
        return Optional.of(WorkdirArchive.pack(
                folder,
                Stream.of(log, Path.of("/dev/stdout"), Path.of("/dev/stderr"))
                        .filter(Objects::nonNull)
                        .toList(),
                program::warn));
    }
}
