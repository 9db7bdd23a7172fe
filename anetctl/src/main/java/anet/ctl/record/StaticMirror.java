package anet.ctl.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.cli.Program;
import anet.ctl.command.ClientFiles;
import anet.ctl.command.Deadline;
import anet.ctl.command.ServiceAction;
import anet.ctl.command.ShellCommand;
import anet.folder.FolderRecords;
import anet.folder.MirrorPass;
import anet.folder.MirrorState;
import anet.packet.ByteWriter;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.transform.pipeline.ValueDecoder;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl static mirror}: makes a local folder equal to a published folder, once or continuously. */
@CommandLine.Command(
        name = "mirror",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Make a folder equal to what was published under PRIMARY. Each file appears whole, and no key leads outside the folder.",
            "Without --publisher it reads shared records, which any member can write."
        },
        footer = {
            "%nExample:",
            "  anetctl static mirror site /var/www --delete --publisher anetpub1... --exec 'nginx -s reload'"
        })
final class StaticMirror extends ServiceAction {
    /** The longest wait for a burst of changes to end; after it, the changes are applied anyway. */
    private static final Duration LONGEST_BURST = Duration.ofMinutes(1);

    @Parameters(index = "0", paramLabel = "PRIMARY", description = "The primary key.")
    private String primary = "";

    @Parameters(index = "1", paramLabel = "DIR", description = "The folder, which is made if need be.")
    private Path folder = Path.of(".");

    @Option(names = "--delete", description = "Remove the files of deleted records, if this mirror put them there.")
    private boolean delete;

    @Mixin
    private final PublisherOption publisher = new PublisherOption();

    @Option(names = "--follow", description = "Keep running, and apply each burst of changes.")
    private boolean follow;

    @Option(
            names = "--exec",
            paramLabel = "COMMAND",
            description =
                    "Run the shell command after the folder has changed, with ANET_DIR set. If it fails, the next run tries it again.")
    private @Nullable String command;

    @Option(
            names = "--settle",
            paramLabel = "DURATION",
            description = "With --follow: how long it must be quiet for a burst to be over (1s).")
    private Duration settle = Duration.ofSeconds(1);

    @Mixin
    private final ValueOptions valueOptions = new ValueOptions();

    /** The problems of the previous pass, so that {@code --follow} reports a lasting problem only once. */
    private Set<String> reported = Set.of();

    @Override
    protected void check() throws IOException {
        super.check();
        RecordName.shared(primary, "").check();
        publisher.key();
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        FolderRecords records = new FolderRecords(register(client), publisher.key(), primary);
        if (!follow) {
            return pass(records, program);
        }
        while (true) {
            // The watch is renewed for each pass, in case the last event was WatchesEnded.
            client.watch(group(), service(), records.filter());
            pass(records, program);
            client.nextEvent();
            awaitQuiet(client);
        }
    }

    /**
     * Waits until events stop and no transfer is running. A large file of the same burst may still be on its way, and
     * causes no event until it has arrived.
     */
    private void awaitQuiet(AnetClient client) throws IOException {
        Deadline deadline = new Deadline(LONGEST_BURST);
        while (!deadline.passed()) {
            if (client.nextEvent(settle).isEmpty()
                    && Json.parse(client.status())
                                    .object("modules")
                                    .object("static")
                                    .numberOr("transfers", 0)
                            == 0) {
                return;
            }
        }
    }

    private int pass(FolderRecords records, Program program) throws IOException {
        ValueDecoder decoder = valueOptions.decoder(program);
        if (!Files.isDirectory(folder)) {
            requireAny(records, records.list(true));
            Files.createDirectories(folder);
        }
        Path real = folder.toRealPath();
        Closeable lock = ClientFiles.lock(program.home(), new ByteWriter().text(real.toString()));
        Path stateFile = ClientFiles.path(
                program.home(), "mirror", records.name(real.toString()).write(new ByteWriter().u16(service())));
        try (lock;
                MirrorState state = new MirrorState(stateFile)) {
            Map<String, RecordInfo> all = records.list(true);
            requireAny(records, all);
            List<AnetException> problems =
                    new MirrorPass(real, records, state, decoder, command != null).run(all.values(), delete);
            problems.stream()
                    .filter(problem -> !reported.contains(problem.getMessage()))
                    .forEach(program::report);
            reported = problems.stream().map(AnetException::getMessage).collect(Collectors.toSet());
            if (command != null && state.commandPending()) {
                if (!new ShellCommand(command, program)
                        .run(Map.of("ANET_DIR", real.toString()), InputStream.nullInputStream())) {
                    return Failure.FAILED.code();
                }
                state.commandPending(false);
            }
            return problems.isEmpty() ? 0 : problems.get(0).failure().code();
        }
    }

    private void requireAny(FolderRecords records, Map<String, RecordInfo> all) throws IOException {
        if (all.isEmpty() && !follow) {
            Set<String> signers = new TreeSet<>();
            records.service()
                    .list(
                            new RecordFilter(null, primary, null, ""),
                            record -> signers.add(Objects.toString(record.name().publisher(), "")));
            signers.remove("");
            throw Failure.NOT_FOUND.because(
                    "nothing is published as " + records.name(""),
                    signers.isEmpty()
                            ? ""
                            : "there are records signed by "
                                    + signers.iterator().next() + "; name that key with --publisher");
        }
    }
}
