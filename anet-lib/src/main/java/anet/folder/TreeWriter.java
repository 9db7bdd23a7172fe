package anet.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parallel;
import anet.base.file.AtomicFile;
import anet.base.file.FileOutput;
import anet.folder.local.FileStamp;
import anet.folder.local.FileSync;
import anet.folder.local.FileTrees;
import anet.folder.local.HashingOutput;
import anet.folder.transfer.ReleaseReader;
import anet.record.manifest.FileEntry;
import anet.sdk.Download;
import anet.sdk.Futures;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/** Writes the new files, folders and links of a {@link MirrorPlan} at their temporary places, and syncs them. */
final class TreeWriter {
    private static final int MAX_THREADS = 4;
    private static final int FILES_PER_THREAD = 100;
    private static final Set<OpenOption> NEW_FILE = Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);

    private final FolderClient client;
    private final MirrorPlan plan;
    private final MirrorOptions options;
    private final FolderListener listener;
    private volatile boolean failed;

    TreeWriter(FolderClient client, MirrorPlan plan, MirrorOptions options, FolderListener listener) {
        this.client = client;
        this.plan = plan;
        this.options = options;
        this.listener = listener;
    }

    private static FileAttribute<?> mode(int bits) {
        Set<PosixFilePermission> permissions = EnumSet.noneOf(PosixFilePermission.class);
        int bit = 0400;
        for (PosixFilePermission permission : PosixFilePermission.values()) {
            if ((bits & bit) != 0) {
                permissions.add(permission);
            }
            bit >>= 1;
        }
        return PosixFilePermissions.asFileAttribute(permissions);
    }

    /**
     * Whatever has a temporary name is private, and with it all that it holds, until {@link #setAttributes} is called for it.
     * Folders get their modes and times from there too.
     */
    void write(List<MirrorPlan.Step> steps, Collection<Path> fileSystems) throws IOException {
        List<MirrorPlan.Step> files = new ArrayList<>();
        List<MirrorPlan.Step> plainFiles = new ArrayList<>();
        List<Path> toSync = new ArrayList<>();
        long bytes = 0;
        for (MirrorPlan.Step step : steps) {
            Path place = requireNonNull(step.temporary);
            try {
                switch (step.entry.kind()) {
                    case FOLDER -> toSync.add(Files.createDirectory(place, mode(0700)));
                    case LINK -> Files.createSymbolicLink(place, Path.of(step.entry.content()));
                    default -> (step.plain ? plainFiles : files).add(step);
                }
            } catch (IOException e) {
                // Each plain file in a folder that is missing reports its own problem.
                step.failed = true;
                if (!step.plain) {
                    throw about(step, e);
                }
            }
            bytes += step.entry.size();
        }
        listener.begin(bytes);
        FileSync disk = new FileSync(fileSystems);
        writeInParallel(files, disk);
        for (MirrorPlan.Step step : plainFiles) {
            writePlain(step);
        }
        Stream.concat(files.stream(), plainFiles.stream())
                .filter(step -> !step.failed)
                .forEach(step -> toSync.add(step.temporary));
        Future<Boolean> syncing = Parallel.start(() -> {
            disk.sync(toSync);
            return true;
        });
        try {
            // These files need nothing more, so their stamps can be taken while the disk works.
            for (MirrorPlan.Step step : files) {
                Path place = requireNonNull(step.temporary);
                step.written = step.found != null || AtomicFile.isTemporary(place) ? null : FileStamp.of(place);
            }
        } finally {
            Futures.await(syncing);
        }
    }

    private void writeInParallel(List<MirrorPlan.Step> files, FileSync disk) throws IOException {
        int threads = Math.min(
                1 + files.size() / FILES_PER_THREAD,
                Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors()));
        List<Future<Boolean>> tasks = new ArrayList<>();
        for (int index = 0; index < threads; index++) {
            List<MirrorPlan.Step> share =
                    files.subList(files.size() * index / threads, files.size() * (index + 1) / threads);
            tasks.add(Parallel.start(() -> writeAll(share)));
        }
        AnetException first = null;
        for (Future<Boolean> task : tasks) {
            disk.syncDuring(task, files.size());
            try {
                Futures.await(task);
            } catch (AnetException e) {
                failed = true;
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }

    private boolean writeAll(List<MirrorPlan.Step> files) throws AnetException {
        ReleaseReader reader =
                client.read(files.stream().map(step -> step.entry).toList());
        for (int index = 0; index < files.size() && !failed; index++) {
            try {
                writeFile(files.get(index), reader.next());
            } catch (IOException e) {
                failed = true;
                throw about(files.get(index), e);
            }
        }
        return true;
    }

    /** It takes the record as it is now, which may be later than the plan. */
    private void writePlain(MirrorPlan.Step step) throws IOException {
        try (Download value = client.service().download(client.nameOf(step.path()))) {
            step.entry = FolderView.entryOf(value.info());
            writeFile(step, value);
        } catch (IOException e) {
            AnetException problem = about(step, e);
            if (problem.failure() == Failure.UNREACHABLE) {
                throw problem;
            } else if (problem.failure() != Failure.NOT_FOUND) {
                plan.problems.add(problem);
            }
            step.failed = true;
            requireNonNull(step.temporary).toFile().delete();
        }
    }

    private AnetException about(MirrorPlan.Step step, IOException cause) {
        return (cause instanceof FileSystemException
                        ? Failure.FAILED.because(AnetException.describe(cause)
                                .replace(String.valueOf(step.temporary), "cannot write in " + plan.root))
                        : AnetException.of(cause))
                .about("'" + step.path() + "'");
    }

    private void writeFile(MirrorPlan.Step step, InputStream value) throws IOException {
        Path place = requireNonNull(step.temporary);
        try (FileChannel channel =
                FileChannel.open(place, NEW_FILE, mode(AtomicFile.isTemporary(place) ? 0600 : step.mode | 0400))) {
            OutputStream file = step.entry.size() > FileOutput.CACHED_BYTES
                    ? new FileOutput(place, channel)
                    : Channels.newOutputStream(channel);
            OutputStream counted = new FilterOutputStream(file) {
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    out.write(bytes, offset, length);
                    synchronized (listener) {
                        listener.advance(length);
                    }
                }
            };
            HashingOutput decoded = step.entry.formats().isEmpty() ? null : new HashingOutput(counted);
            options.decoder.decode(step.entry.formats(), value, decoded == null ? counted : decoded);
            // The hash is checked at the value's end, which a decoder need not reach.
            value.transferTo(OutputStream.nullOutputStream());
            file.flush();
            step.sha256 = decoded == null ? step.entry.content() : decoded.sha256();
        }
        // The quicker call follows links, but nobody can have put one into a new folder, which is private.
        long time = step.entry.modifiedMillis();
        if (time < 0 || AtomicFile.isTemporary(place) || !place.toFile().setLastModified(time)) {
            // Java opens a file to set its time, so the file must be readable until then.
            setTime(step, place);
        }
        if ((step.mode & 0400) == 0 && !AtomicFile.isTemporary(place)) {
            setAttributes(step, place);
        }
    }

    private static void setTime(MirrorPlan.Step step, Path place) throws IOException {
        if (step.entry.modifiedMillis() != FolderView.NO_TIME) {
            Files.getFileAttributeView(place, BasicFileAttributeView.class, NOFOLLOW_LINKS)
                    .setTimes(FileTime.fromMillis(step.entry.modifiedMillis()), null, null);
        }
    }

    /** Gives the file or folder at {@code place} the step's mode and time, and a link its time. */
    static void setAttributes(MirrorPlan.Step step, Path place) throws IOException {
        FileStamp present = FileStamp.of(place);
        if (present != null && present.kind() == step.entry.kind()) {
            if (present.modifiedMillis() != step.entry.modifiedMillis()) {
                setTime(step, place);
            }
            if (present.kind() != FileEntry.Kind.LINK) {
                FileTrees.setMode(place, present, step.mode);
            }
        }
    }
}
