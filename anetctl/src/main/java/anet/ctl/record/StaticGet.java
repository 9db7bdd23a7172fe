package anet.ctl.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.cli.Output;
import anet.cli.Program;
import anet.cli.Progress;
import anet.ctl.command.Deadline;
import anet.folder.PublishedFolder;
import anet.packet.FormatTag;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Download;
import anet.sdk.Service;
import anet.transform.pipeline.ValueDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl static get}: prints a record's value from this node's copy, with its transforms undone. */
@CommandLine.Command(
        name = "get",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Print exactly the value, from this node's copy, with its transforms undone. Exits 3 if there is none. Without --publisher, it reads shared records only.",
        footer = {"%nExample:", "  anetctl static get hosts --wait 1m -o hosts.txt"})
final class StaticGet extends RecordAction {
    @Mixin
    private final PublisherOption publisher = new PublisherOption();

    @Option(
            names = "--wait",
            paramLabel = "DURATION",
            description = "Wait this long for the record to arrive; then it exits 5.")
    private @Nullable Duration wait;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write the file whole, or leave it as it is.")
    private @Nullable Path file;

    @Option(
            names = "--release",
            paramLabel = "RELEASE",
            description = "The file as that release of the folder has it; see 'anetctl static history'.")
    private @Nullable String release;

    @Option(names = "--raw", description = "Leave the transforms as they are.")
    private boolean raw;

    @Mixin
    private final ValueOptions valueOptions = new ValueOptions();

    @Override
    protected void check() throws IOException {
        super.check();
        publisher.key(home());
        FolderAction.release(release);
        exclusive("--release and --wait", release != null, wait != null);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        RecordName name = name(publisher.key(home()));
        ValueDecoder decoder = valueOptions.decoder(program);
        exclusive("--raw and keys", raw, decoder.hasKeys());
        if (release != null) {
            PublishedFolder.StoredFile stored = publisher
                    .apply(PublishedFolder.of(register(client), program.home(), name.primary()), home())
                    .open(FolderAction.release(release), name.secondary());
            write(stored.value(), stored.size(), stored.formats(), decoder, program);
            return 0;
        }
        try (Download value = wait == null ? register(client).download(name) : await(client, name, wait)) {
            write(value, value.info().size(), value.info().attributes().formats(), decoder, program);
        }
        return 0;
    }

    private void write(InputStream value, long size, List<FormatTag> formats, ValueDecoder decoder, Program program)
            throws IOException {
        try (Output output = Output.to(file, program);
                Progress progress = new Progress(program, size, file == null)) {
            decoder.copy(raw ? List.of() : formats, progress.watch(value), output.stream());
            output.commit();
        }
    }

    private Download await(AnetClient client, RecordName name, Duration timeout) throws IOException {
        Deadline deadline = new Deadline(timeout);
        RecordFilter filter = new RecordFilter(name.publisher(), name.primary(), name.secondary(), "");
        while (true) {
            // Watching again is harmless, and is needed if the last event was WatchesEnded.
            Service service = client.watch(group(), service(), filter);
            try {
                return service.download(name);
            } catch (AnetException missing) {
                if (missing.failure() != Failure.NOT_FOUND) {
                    throw missing;
                }
                if (deadline.passed() || client.nextEvent(deadline.left()).isEmpty()) {
                    throw Failure.TIMED_OUT.because(
                            "record " + name + " did not arrive within " + Units.formatDuration(timeout),
                            missing.hint());
                }
            }
        }
    }
}
