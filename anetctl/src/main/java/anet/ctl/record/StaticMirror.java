package anet.ctl.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.cli.Program;
import anet.ctl.command.Deadline;
import anet.ctl.command.ReconnectOption;
import anet.ctl.command.ShellCommand;
import anet.folder.FolderResult;
import anet.folder.MirrorOptions;
import anet.folder.PublishedFolder;
import anet.record.RecordFilter;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
            "Move a folder to the latest complete release of PRIMARY. While a release is still arriving, the folder is left alone.",
            "Without --publisher it reads shared records, which any member can write."
        },
        footer = {
            "%nExample:",
            "  anetctl static mirror site /var/www --delete --publisher anetpub1... --exec 'nginx -s reload'"
        })
final class StaticMirror extends FolderAction {
    /** The longest wait for a burst of changes to end; after it, the changes are applied anyway. */
    private static final Duration LONGEST_BURST = Duration.ofMinutes(1);

    /** How often {@code --follow} looks at the folder though nothing has arrived. */
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(15);

    @Parameters(index = "0", paramLabel = "PRIMARY", description = "The primary key.")
    private String primary = "";

    @Parameters(index = "1", paramLabel = "DIR", description = "The folder, which is made if need be.")
    private Path target = Path.of(".");

    @Option(names = "--delete", description = "Remove what the release no longer has, if this mirror put it there.")
    private boolean delete;

    @Option(names = "--prune", description = "Remove whatever is not in the release.")
    private boolean prune;

    @Option(
            names = "--atomic",
            description = "Make DIR a link that switches in one step to a finished tree in DIR.releases.")
    private boolean atomic;

    @Option(
            names = "--wait",
            paramLabel = "DURATION",
            description = "Wait this long for a complete release; then it exits 5.")
    private @Nullable Duration wait;

    @Option(
            names = "--release",
            paramLabel = "RELEASE",
            description = "That release instead of the latest; see 'anetctl static history'.")
    private @Nullable String release;

    @Option(names = "--backup-dir", paramLabel = "DIR", description = "Keep there what is overwritten or removed.")
    private @Nullable Path backupFolder;

    @Option(names = "--no-modes", description = "Copy only whether a file is executable, and no other permission bits.")
    private boolean noModes;

    @Option(names = "--outside-links", description = "Also make links that lead outside the folder.")
    private boolean outsideLinks;

    @Option(names = "--checksum", description = "Read every file, even if its size, times and inode are unchanged.")
    private boolean checksum;

    @Option(names = "--dry-run", description = "Print what would be put and deleted, and change nothing.")
    private boolean dryRun;

    @Mixin
    private final PublisherOption publisher = new PublisherOption();

    @Option(
            names = "--follow",
            description = "Keep running: apply each burst of changes, and mend the folder every 15 seconds.")
    private boolean follow;

    @Option(
            names = "--exec",
            paramLabel = "COMMAND",
            description =
                    "Run the shell command after the folder has changed, with ANET_DIR and ANET_RELEASE set. If it fails, the next run tries it again.")
    private @Nullable String command;

    @Option(
            names = "--settle",
            paramLabel = "DURATION",
            description = "With --follow: how long it must be quiet for a burst to be over (1s).")
    private Duration settle = Duration.ofSeconds(1);

    @Mixin
    private final ValueOptions valueOptions = new ValueOptions();

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    /** The problems of the previous pass, so that {@code --follow} reports a lasting problem only once. */
    private Set<String> reported = Set.of();

    @Override
    String primary() {
        return primary;
    }

    @Override
    protected void check() throws IOException {
        super.check();
        publisher.key(home());
        release(release);
        if (reconnect.given && !follow) {
            throw Failure.INVALID.because("--reconnect needs --follow");
        }
        exclusive("--follow and --dry-run", follow, dryRun);
        exclusive("--follow and --wait", follow, wait != null);
    }

    @Override
    int run(Program program, AnetClient client, PublishedFolder shared) throws IOException {
        PublishedFolder folder = publisher.apply(shared, home());
        MirrorOptions options = options(program);
        if (!follow) {
            FolderResult result = folder.mirror(target, options);
            eraseProgress();
            if (dryRun) {
                print(result, program);
            }
            result.problems().forEach(program::report);
            return result.problems().isEmpty()
                    ? 0
                    : result.problems().get(0).failure().code();
        }
        while (true) {
            // The watches are renewed for each pass, in case the last event was WatchesEnded.
            for (RecordFilter filter : folder.filters()) {
                client.watch(group(), service(), filter);
            }
            followOnce(folder, options, program);
            if (client.nextEvent(CHECK_INTERVAL).isPresent()) {
                awaitQuiet(client);
            }
        }
    }

    private MirrorOptions options(Program program) throws IOException {
        String shellCommand = command;
        return new MirrorOptions()
                .delete(delete)
                .prune(prune)
                .atomic(atomic)
                .waiting(wait)
                .release(release(release))
                .backupTo(backupFolder)
                .modes(!noModes)
                .outsideLinks(outsideLinks)
                .checksum(checksum)
                .dryRun(dryRun)
                .decoder(valueOptions.decoder(program)::copy)
                .afterChange(
                        shellCommand == null
                                ? null
                                : (folder, id) -> {
                                    eraseProgress();
                                    new ShellCommand(shellCommand, program)
                                            .require(
                                                    Map.of(
                                                            "ANET_DIR",
                                                            folder.toString(),
                                                            "ANET_RELEASE",
                                                            id == 0 ? "" : Long.toString(id)),
                                                    InputStream.nullInputStream());
                                });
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

    /** Only a wrong option or the loss of the daemon ends {@code --follow}. Any other problem is tried again. */
    private void followOnce(PublishedFolder folder, MirrorOptions options, Program program) throws AnetException {
        List<AnetException> problems;
        try {
            problems = folder.mirror(target, options).problems();
        } catch (IOException e) {
            AnetException error = AnetException.of(e);
            if (error.failure() == Failure.UNREACHABLE || error.failure() == Failure.INVALID) {
                throw error;
            }
            problems = error.failure() == Failure.NOT_FOUND ? List.of() : List.of(error);
        }
        eraseProgress();
        problems.stream()
                .filter(problem -> !reported.contains(problem.getMessage()))
                .forEach(program::report);
        reported = problems.stream().map(AnetException::getMessage).collect(Collectors.toSet());
    }
}
