package anet.batch.submitter;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Failure;
import anet.base.SafeText;
import anet.base.file.Spool;
import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.JobOutput;
import anet.cli.Output;
import anet.cli.Program;
import anet.cli.Progress;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Prints the result of each batch job once, in the chosen output form, and only then adds the job to the job log. It
 * also shows the progress bar, and lists the failed jobs at the end.
 */
public final class ResultWriter implements Closeable {
    private static final long MAX_FRAME_BYTES = 0xFFFF_FFFFL;

    public enum Form {
        AS_THEY_FINISH,
        IN_ORDER,
        JSON,
        FRAMED
    }

    final List<String> commands;
    final JobLog log;
    private final Program program;
    private final Form form;
    private final OutputStream out;
    private final Progress progress;
    private final Map<Integer, JobResult> outOfOrder = new HashMap<>();
    private final Map<Integer, String> errors = new TreeMap<>();
    private int nextInOrder;
    private int left;

    public ResultWriter(Program program, Form form, List<String> commands, JobLog log) throws IOException {
        this.program = program;
        this.form = form;
        this.commands = commands;
        this.log = log;
        this.out = Output.to(null, program).stream();
        this.left = commands.size() - log.alreadyDone.size();
        this.progress = Progress.counting(program, left, "jobs");
        log.alreadyDone.forEach(this::recordError);
    }

    int left() {
        return left;
    }

    /** Counts the unfinished jobs, plus the finished jobs whose output waits for that of an earlier job. */
    int unwritten() {
        return left + outOfOrder.size();
    }

    void add(JobResult result) throws IOException {
        left--;
        recordError(result.job(), result.error());
        if (form == Form.IN_ORDER) {
            outOfOrder.put(result.job(), result);
            for (; outOfOrder.containsKey(nextInOrder) || log.alreadyDone.containsKey(nextInOrder); nextInOrder++) {
                JobResult next = outOfOrder.remove(nextInOrder);
                if (next != null) {
                    write(next);
                }
            }
        } else {
            write(result);
        }
        progress.advance(1);
    }

    void tick() {
        progress.advance(0);
    }

    public void warn(String message) {
        progress.close();
        program.warn(message);
    }

    private void recordError(int job, String error) {
        if (!error.isEmpty()) {
            errors.put(job, error);
        }
    }

    private void write(JobResult result) throws IOException {
        JobOutput output = result.output();
        if ((program.terminal().isOutput()
                        && (form == Form.JSON || output.stdout().size() > 0))
                || output.stderr().size() > 0) {
            progress.close();
        }
        if (form == Form.JSON) {
            writeJson(result);
        } else if (form == Form.FRAMED && output.stdout().size() > MAX_FRAME_BYTES) {
            output.discard();
            write(new JobResult(
                    result.job(),
                    result.worker(),
                    JobResult.NO_EXIT_CODE,
                    "printed 4 GiB or more, which a frame cannot hold",
                    result.endedMillis(),
                    result.millis(),
                    new JobOutput()));
            return;
        } else {
            writePlain(result.job(), output);
        }
        recordError(result.job(), result.error());
        log.add(result);
        output.discard();
    }

    private void writePlain(int job, JobOutput output) throws IOException {
        try (InputStream stdout = output.stdout().open();
                InputStream stderr = output.stderr().open()) {
            if (form == Form.FRAMED) {
                out.write(ByteBuffer.allocate(2 * Integer.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(job)
                        .putInt((int) output.stdout().size())
                        .array());
            }
            stdout.transferTo(out);
            // Closing only flushes, and makes the terminal filter write any bytes that it has held back.
            out.close();
            for (byte[] bytes = stderr.readNBytes(BatchMessage.PIECE_BYTES);
                    bytes.length > 0;
                    bytes = stderr.readNBytes(BatchMessage.PIECE_BYTES)) {
                program.stderr()
                        .writeBytes(
                                program.terminal().isError()
                                        ? SafeText.block(SafeText.decode(bytes)).getBytes(UTF_8)
                                        : bytes);
            }
        }
    }

    /** Streamed, since an output need not fit in memory. */
    private void writeJson(JobResult result) throws IOException {
        try (JsonGenerator json = JsonFactory.builder()
                .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .build()
                .createGenerator(out)) {
            json.writeStartObject();
            json.writeNumberField("job", result.job());
            json.writeStringField("command", commands.get(result.job()));
            json.writeStringField("worker", result.worker());
            json.writeNumberField("exitCode", result.exitCode());
            json.writeStringField("error", result.error().isEmpty() ? null : result.error());
            json.writeNumberField("millis", result.millis());
            writeField(json, "stdout", result.output().stdout());
            writeField(json, "stderr", result.output().stderr());
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    private static void writeField(JsonGenerator json, String name, Spool bytes) throws IOException {
        boolean text = true;
        try (Reader strict = new InputStreamReader(bytes.open(), UTF_8.newDecoder())) {
            strict.transferTo(Writer.nullWriter());
        } catch (CharacterCodingException binary) {
            text = false;
        }
        try (InputStream in = bytes.open()) {
            json.writeFieldName(text ? name : name + "Base64");
            if (text) {
                json.writeString(new InputStreamReader(in, UTF_8), -1);
            } else {
                json.writeBinary(in, -1);
            }
        }
    }

    /** Lists the jobs that failed for good, and returns the exit code. */
    public int conclude() {
        errors.forEach((job, error) -> warn("job " + job + " " + error + ": " + commands.get(job)));
        return errors.isEmpty() ? 0 : Failure.FAILED.code();
    }

    @Override
    public void close() throws IOException {
        progress.close();
        for (JobResult unwritten : outOfOrder.values()) {
            unwritten.output().discard();
        }
    }
}
