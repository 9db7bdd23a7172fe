package anet.batch.submitter;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.base.file.PrivateFiles;
import anet.cli.Output;
import anet.cli.Program;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The {@code --joblog} file, from which a batch can be resumed. It gets a line for each job whose output has been
 * written, in the columns of GNU parallel's log. The Seq column counts from 1.
 */
public final class JobLog implements Closeable {
    private static final String HEADER = "Seq\tHost\tStarttime\tJobRuntime\tSend\tReceive\tExitval\tSignal\tCommand";
    private static final Pattern LINE =
            Pattern.compile("(?s)([1-9]\\d{0,8})(?:\t[^\t]*){5}\t(-?\\d{1,9})\t(\\d{1,9})\t(.*)");

    /** Which of the jobs in an earlier log are taken as done. */
    public enum Resume {
        NONE,
        ALL,
        SUCCEEDED
    }

    /** The jobs that the earlier log shows as done, by number, each with its error, which is empty for a success. */
    final Map<Integer, String> alreadyDone = new TreeMap<>();

    private final @Nullable Path file;
    private final List<String> commands;
    private OutputStream out = OutputStream.nullOutputStream();

    /** @param file null for no log */
    public JobLog(@Nullable Path file, Resume resume, List<String> commands, Program program) throws IOException {
        this.file = file;
        this.commands = commands;
        if (file == null) {
            return;
        }
        StringBuilder kept = new StringBuilder(HEADER + "\n");
        // A device or an open descriptor is neither read nor replaced.
        boolean stream =
                file.toString().matches("-|/dev/(std|fd/).*") || (Files.exists(file) && !Files.isRegularFile(file));
        if (!stream && Files.exists(file)) {
            readEarlier(file, JobFile.read(program, file, 1 << 20), resume, kept);
        }
        // The log is rewritten, which drops a line that a crash has cut short, and undoes an editor's change of
        // encoding.
        try {
            if (stream) {
                out = Output.to(file, program).stream();
                out.write(kept.toString().getBytes(UTF_8));
            } else {
                PrivateFiles.replace(file, kept.toString().getBytes(UTF_8));
                out = new FileOutputStream(file.toFile(), true);
            }
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot write " + file);
        }
    }

    private void readEarlier(Path log, List<String> lines, Resume resume, StringBuilder kept) throws IOException {

        if (!SavedText.trim(lines.get(0)).startsWith("Seq\tHost") && !lines.equals(List.of(""))) {
            throw Failure.INVALID.because(
                    log + " is not a job log, and was left as it is", "delete it, or name another file");
        }
        for (int index = 1; resume != Resume.NONE && index < lines.size(); index++) {
            Matcher line = LINE.matcher(lines.get(index));
            int job = line.matches() ? Integer.parseInt(line.group(1)) - 1 : -1;
            if (job >= 0
                    && job < commands.size()
                    && isCommand(job, line.group(4).strip())) {
                boolean succeeded = line.group(2).equals("0") && line.group(3).equals("0");
                if (succeeded || resume == Resume.ALL) {
                    alreadyDone.put(job, succeeded ? "" : "failed in an earlier run");
                    kept.append(lines.get(index)).append('\n');
                }
            } else if (index < lines.size() - 1
                    && !SavedText.trim(lines.get(index)).isEmpty()) {
                throw Failure.INVALID.because(
                        log + ":" + (index + 1)
                                + (job < 0
                                        ? ": the line is not one of a job log"
                                        : ": job " + job + " is another command now"),
                        "--resume needs the same commands in the same order; more may follow them");
            }
        }
    }

    /** Whether the logged text is the job's command, either verbatim or as a spreadsheet quotes it. */
    private boolean isCommand(int job, String logged) {
        String command = commands.get(job).strip();
        return logged.equals(command) || logged.equals('"' + command.replace("\"", "\"\"") + '"');
    }

    void add(JobResult result) throws AnetException {
        if (file == null) {
            return;
        }
        String command = commands.get(result.job());
        String line = String.format(
                Locale.ROOT,
                "%d\t%s\t%.3f\t%10.3f\t0\t%d\t%d\t0\t%s\n",
                result.job() + 1,
                result.worker(),
                (result.endedMillis() - result.millis()) / 1e3,
                result.millis() / 1e3,
                result.output().stdout().size(),
                result.exitCode(),
                command);
        try {
            out.write(line.getBytes(UTF_8));
            out.flush();
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot write " + file);
        }
    }

    boolean isKept() {
        return file != null;
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
