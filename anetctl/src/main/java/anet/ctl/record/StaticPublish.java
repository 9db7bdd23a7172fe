package anet.ctl.record;

import anet.base.Failure;
import anet.cli.Program;
import anet.ctl.command.AnonymousOption;
import anet.folder.FolderResult;
import anet.folder.PublishOptions;
import anet.folder.PublishedFolder;
import anet.loader.ModuleCatalog;
import anet.module.TransformSettings;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.transform.pipeline.Encoder;
import anet.transform.pipeline.KeyOptions;
import anet.transform.pipeline.Pipeline;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl static publish}: makes a folder the next release under a key. */
@CommandLine.Command(
        name = "publish",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Publish a folder under PRIMARY as one release, entirely or not at all: its files, links and folders, with their modes and times.",
            "Each file is also a record, with its path as the secondary key. A run that finds no change makes no release."
        },
        footer = {"%nExample:", "  anetctl static publish /srv/www site --delete --sign releases --exclude .git"})
final class StaticPublish extends FolderAction {
    @Parameters(index = "0", paramLabel = "DIR", description = "The folder.")
    private Path source = Path.of(".");

    @Parameters(index = "1", paramLabel = "PRIMARY", description = "The primary key.")
    private String primary = "";

    @Option(names = "--delete", description = "Also delete what is gone from the folder.")
    private boolean delete;

    @Option(names = "--delete-excluded", description = "Like --delete, and also delete what is excluded.")
    private boolean deleteExcluded;

    @Option(
            names = "--max-delete",
            paramLabel = "N",
            description = "Exit 6 and change nothing if more files would be deleted; a number, or a share as in 20%%.")
    private @Nullable String maxDelete;

    @Option(
            names = "--exclude",
            paramLabel = "PATTERN",
            description =
                    "Neither read nor delete what matches, in gitignore's syntax; may be repeated. Files named .anetignore hold more.")
    private List<String> excludes = new ArrayList<>();

    @Mixin
    private final SignOption sign = new SignOption();

    @Option(
            names = {"-m", "--message"},
            paramLabel = "TEXT",
            description = "What the history says of this release.")
    private @Nullable String message;

    @Option(
            names = "--keep",
            paramLabel = "N",
            description = "How many releases stay readable (5); 1 keeps no history.")
    private @Nullable Integer keep;

    @Option(names = "--checksum", description = "Read every file, even if its size, times and inode are unchanged.")
    private boolean checksum;

    @Option(names = "--dry-run", description = "Print what would be put and deleted, and change nothing.")
    private boolean dryRun;

    @Option(
            names = {"-t", "--transform"},
            paramLabel = "CHAIN",
            description = "Store each file through these formats, as in zstd,age; mirror and get undo them.")
    private @Nullable String pipelineText;

    @Option(
            names = "--plaintext",
            description = "Publish without encryption, although the latest release is encrypted.")
    private boolean plaintext;

    @Mixin
    private final KeyOptions keys = new KeyOptions();

    @Mixin
    private final AnonymousOption anonymous = new AnonymousOption();

    @Mixin
    private final WaitAllOption waitAll = new WaitAllOption();

    @Override
    String primary() {
        return primary;
    }

    @Override
    protected void check() throws IOException {
        super.check();
        exclusive("--anonymous and --wait-all", anonymous.given, waitAll.given);
        exclusive("--dry-run and --wait-all", dryRun, waitAll.given);
        if (maxDelete != null && !maxDelete.matches("\\d{1,15}%?")) {
            throw Failure.INVALID.because("--max-delete is '" + maxDelete + "', not a number or a percentage");
        } else if (anonymous.given && (message != null || keep != null)) {
            throw Failure.INVALID.because("--anonymous makes no release, and so takes neither --message nor --keep");
        }
    }

    @Override
    int run(Program program, AnetClient client, PublishedFolder folder) throws IOException {
        PublishOptions options = new PublishOptions()
                .delete(delete)
                .deleteExcluded(deleteExcluded)
                .checksum(checksum)
                .plaintext(plaintext)
                .dryRun(dryRun)
                .anonymous(anonymous.given)
                .message(Objects.toString(message, ""));
        excludes.forEach(options::exclude);
        if (keep != null) {
            options.keep(keep);
        }
        if (maxDelete != null) {
            options.maxDelete(Long.parseLong(maxDelete.replace("%", "")), maxDelete.endsWith("%"));
        }
        setTransform(options, program);
        FolderResult result = sign.apply(folder).publish(source, options);
        eraseProgress();
        if (dryRun) {
            print(result, program);
        }
        result.problems().forEach(program::report);
        waitAll.await(register(client), new RecordName(sign.publisher(program), bound(primary), ""));
        return result.problems().isEmpty() ? 0 : Failure.FAILED.code();
    }

    private void setTransform(PublishOptions options, Program program) throws IOException {
        TransformSettings.Keys given = keys.forEncoding();
        if (pipelineText == null) {
            if (!given.equals(TransformSettings.Keys.NONE)) {
                throw Failure.INVALID.because("keys were given, but nothing encrypts", "add --transform age");
            }
            return;
        } else if (given.passphrase() != null) {
            throw Failure.INVALID.because(
                    "a passphrase would take a second for each file", "encrypt a folder to recipients, with -R FILE");
        }
        Pipeline pipeline =
                Pipeline.parse(pipelineText, ModuleCatalog.of(program.home()).formats());
        options.transform(
                pipeline.tags(),
                pipelineText + " " + given.recipients() + " " + given.identities(),
                new Encoder(pipeline, false, given, program::warn)::encode);
    }
}
