package anet.ctl.record;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.AnetException;
import anet.base.AtomicFile;
import anet.base.Failure;
import anet.base.SafePaths;
import anet.base.SafeText;
import anet.base.Streams;
import anet.cli.Input;
import anet.cli.Program;
import anet.cli.Progress;
import anet.command.WriteOptions;
import anet.ctl.command.AnonymousOption;
import anet.ctl.command.ClientFiles;
import anet.ctl.command.ServiceAction;
import anet.folder.FolderRecords;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Upload;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl static publish}: stores each file of a folder as a record, writing only the files that changed. */
@CommandLine.Command(
        name = "publish",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Store each file of a folder under PRIMARY, with its relative path as the secondary key, its run bit and its time.",
            "Only what changed is written. A second run for the same key waits for the first."
        },
        footer = {"%nExample:", "  anetctl static publish /srv/www site --delete --sign releases"})
final class StaticPublish extends ServiceAction {
    @Parameters(index = "0", paramLabel = "DIR", description = "The folder.")
    private Path folder = Path.of(".");

    @Parameters(index = "1", paramLabel = "PRIMARY", description = "The primary key.")
    private String primary = "";

    @Option(names = "--delete", description = "Also delete the records of files that are gone.")
    private boolean delete;

    @Mixin
    private final SignOption sign = new SignOption();

    @Option(names = "--dry-run", description = "Print what would be put and deleted, and change nothing.")
    private boolean dryRun;

    @Mixin
    private final AnonymousOption anonymous = new AnonymousOption();

    private final Queue<Future<RecordInfo>> unanswered = new ArrayDeque<>();

    private boolean skipped;

    @Override
    protected void check() throws IOException {
        super.check();
        RecordName.shared(primary, "").check();
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        FolderRecords records = new FolderRecords(anonymous.apply(register(client)), sign.publisher(program), primary);
        Closeable lock = ClientFiles.lock(program.home(), records.name("").write(new ByteWriter().u16(service())));
        try (lock) {
            Map<String, PosixFileAttributes> files = new LinkedHashMap<>();
            // The whole folder is read before anything changes, so that an unreadable part is never taken for deleted.
            try {
                scan(folder, records, files, program);
            } catch (FileSystemException e) {
                throw Failure.FAILED.because("cannot read " + AnetException.describe(e), "nothing was changed");
            }
            Map<String, RecordInfo> stored = records.list(true);
            // A record that is deleted only on this node still exists on the other nodes, so it counts as stored.
            stored.values().removeIf(record -> record.deleted() && !record.local());
            try (Progress progress = new Progress(
                    program,
                    files.values().stream().mapToLong(PosixFileAttributes::size).sum(),
                    dryRun)) {
                for (String path : files.keySet()) {
                    publish(path, stored.remove(path), records, progress, program);
                }
                Futures.awaitAll(unanswered);
            }
            for (String gone : delete ? stored.keySet() : Set.<String>of()) {
                if (shouldApply("delete", gone, program)) {
                    unanswered.add(records.service().deleteAsync(records.name(gone), sign.apply(WriteOptions.PLAIN)));
                    Futures.awaitFinished(unanswered);
                }
            }
            Futures.awaitAll(unanswered);
        }
        return skipped ? Failure.FAILED.code() : 0;
    }

    private void scan(Path inside, FolderRecords records, Map<String, PosixFileAttributes> files, Program program)
            throws IOException {
        // Publishing the node's own keys and secrets to the cluster is never what was meant.
        if (inside.toRealPath().startsWith(program.home().folder().toRealPath())) {
            throw Failure.REFUSED.because(
                    inside + " is or lies in the node's home, which holds its secrets",
                    "publish a folder that is apart from it");
        }
        for (Path child : SafePaths.children(inside)) {
            PosixFileAttributes attributes = Files.readAttributes(child, PosixFileAttributes.class, NOFOLLOW_LINKS);
            if (attributes.isDirectory()) {
                scan(child, records, files, program);
            } else if (!attributes.isRegularFile()) {
                program.warn("left out " + child + ": only files are published, not links or devices");
            } else if (!AtomicFile.isTemporary(child)) {
                String path = SafePaths.name(folder, child);
                records.name(path).check();
                if (!Files.isReadable(child)) {
                    throw new AccessDeniedException(child.toString());
                }
                if (attributes.size() > StaticRecord.MAX_VALUE_BYTES) {
                    throw StaticRecord.tooLarge().about(child.toString());
                }
                files.put(path, attributes);
            }
        }
    }

    private void publish(
            String path, @Nullable RecordInfo stored, FolderRecords records, Progress progress, Program program)
            throws IOException {
        Path file = folder.resolve(path).toAbsolutePath();
        if (!Files.isRegularFile(file, NOFOLLOW_LINKS)) {
            return;
        }
        PosixFileAttributes stat = Files.readAttributes(file, PosixFileAttributes.class, NOFOLLOW_LINKS);
        Attributes attributes = new Attributes(
                List.of(),
                stat.permissions().contains(PosixFilePermission.OWNER_EXECUTE),
                stat.lastModifiedTime().toInstant());
        // The content is compared too, so that a change that keeps the size and the time is noticed.
        boolean same = stored != null
                && !stored.local()
                && stored.expires() == null
                && stored.size() == stat.size()
                && stored.attributes().equals(attributes)
                && stored.sha256().equals(FolderRecords.sha256(file));
        if (same) {
            progress.advance(stat.size());
        } else if (shouldApply("put", path, program)) {
            try (InputStream in = Input.of(file);
                    Upload upload = records.service().upload()) {
                Streams.copy(progress.watch(in), upload);
                // A file that changed during the upload may be half old and half new, so it is left for the next run.
                if (Files.getLastModifiedTime(file).equals(stat.lastModifiedTime())
                        && Files.size(file) == stat.size()) {
                    unanswered.add(upload.commit(
                            records.name(path), sign.apply(WriteOptions.PLAIN.withAttributes(attributes))));
                } else {
                    skipped = true;
                    program.warn("left " + file + " as it was: it changed while it was being published");
                }
            }
            Futures.awaitFinished(unanswered);
        }
    }

    /** In a dry run, prints the step. Returns whether to carry the step out, which is false in a dry run. */
    private boolean shouldApply(String step, String path, Program program) throws IOException {
        if (dryRun) {
            program.stdout().line(step + "\t" + SafeText.line(path));
        }
        return !dryRun;
    }
}
