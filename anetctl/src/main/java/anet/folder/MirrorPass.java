package anet.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.AtomicFile;
import anet.base.Failure;
import anet.base.PrivateFiles;
import anet.base.SafePaths;
import anet.base.Streams;
import anet.cli.Progress;
import anet.module.TransformSettings;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.sdk.Download;
import anet.transform.pipeline.ValueDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/**
 * One pass of a mirror: writes, updates and deletes files until a local folder equals its published records. A file
 * that fails is reported, and does not stop the other files.
 */
public final class MirrorPass {
    private final Path folder;
    private final FolderRecords records;
    private final MirrorState state;
    private final ValueDecoder decoder;
    private final boolean hasCommand;
    private final List<AnetException> problems = new ArrayList<>();

    /** @param hasCommand whether there is an {@code --exec} command, which must run after a change */
    public MirrorPass(Path folder, FolderRecords records, MirrorState state, ValueDecoder decoder, boolean hasCommand) {
        this.folder = folder;
        this.records = records;
        this.state = state;
        this.decoder = decoder;
        this.hasCommand = hasCommand;
    }

    /**
     * Runs the pass, and returns its problems. A file is deleted only for a tombstone, never because the store is
     * empty.
     */
    public List<AnetException> run(Collection<RecordInfo> all, boolean delete) throws IOException {
        for (String left : state.temporaryFiles()) {
            Files.deleteIfExists(SafePaths.descend(folder, Path.of(left), false));
            state.forget(left);
        }
        // Deletes come first, because a file may have been replaced by a folder of the same name.
        for (RecordInfo record : all.stream()
                .sorted(Comparator.comparing(record -> !record.deleted()))
                .toList()) {
            String path = record.name().secondary();
            try {
                if (!record.deleted()) {
                    update(path, record);
                } else if (delete) {
                    remove(path);
                }
            } catch (IOException e) {
                AnetException problem = AnetException.of(e);
                if (problem.failure() == Failure.UNREACHABLE) {
                    throw problem;
                } else if (problem.failure() != Failure.NOT_FOUND) {
                    problems.add(
                            problem.getCause() instanceof SafePaths.RefusedPath
                                    ? problem
                                    : problem.about("'" + path + "'"));
                }
            }
        }
        return problems;
    }

    private Path resolveSafely(String path, boolean create) throws IOException {
        Path relative = SafePaths.relative(path);
        if (!relative.toString().equals(path) || AtomicFile.isTemporary(relative)) {
            throw SafePaths.refuse(path, "it is not a plain relative path");
        }
        // A mirror into a folder that holds the home must not let a record replace keys or add a module.
        if (folder.resolve(relative)
                .startsWith(decoder.program().home().folder().toRealPath())) {
            throw SafePaths.refuse(path, "it leads into the node's home");
        }
        return SafePaths.descend(folder, relative, create);
    }

    private void update(String path, RecordInfo record) throws IOException {
        Path file = resolveSafely(path, false);
        if (Files.isDirectory(file, NOFOLLOW_LINKS)) {
            throw SafePaths.refuse(path, "a folder is in its way");
        }
        if (!Files.isRegularFile(file, NOFOLLOW_LINKS)) {
            write(path);
            return;
        }
        MirrorState.FileEntry entry = state.get(path);
        boolean untouched = entry != null && entry.stamp().equals(MirrorState.stamp(file));
        boolean sameContent = untouched
                ? requireNonNull(entry).source().equals(record.sha256())
                : Files.size(file) == record.size()
                        && record.attributes().formats().isEmpty()
                        && decoder.keys().equals(TransformSettings.Keys.NONE)
                        && FolderRecords.sha256(file).equals(record.sha256());
        if (!sameContent) {
            write(path);
        } else if (setAttributes(file, record.attributes()) || !untouched) {
            state.put(
                    path,
                    new MirrorState.FileEntry(record.sha256(), MirrorState.stamp(file), entry != null && entry.ours()));
        }
    }

    private void write(String path) throws IOException {
        try (Download value = records.service().download(records.name(path))) {
            for (Path parent = Path.of(path).getParent();
                    parent != null && Files.notExists(folder.resolve(parent), NOFOLLOW_LINKS);
                    parent = parent.getParent()) {
                state.put(parent + "/", MirrorState.CREATED);
            }
            AtomicFile atomic = AtomicFile.beside(resolveSafely(path, true));
            String temporaryName = folder.relativize(atomic.path()).toString();
            state.put(temporaryName, MirrorState.CREATED);
            try (Progress progress =
                    new Progress(decoder.program(), value.info().size(), false)) {
                decoder.decode(
                        value.info().attributes().formats(), progress.watch(value), in -> Streams.copy(in, atomic));
                atomic.flush();
                setAttributes(atomic.path(), value.info().attributes());
                markCommandPending();
                state.put(
                        path, new MirrorState.FileEntry(value.info().sha256(), MirrorState.stamp(atomic.path()), true));
                atomic.commit();
            } finally {
                atomic.discard();
                state.forget(temporaryName);
            }
        }
    }

    /**
     * Sets the file's executable bits and modification time, and returns whether either had to change. An executable
     * file may be run by whoever may read it.
     */
    private boolean setAttributes(Path file, Attributes wanted) throws IOException {
        int mode = (int) Files.getAttribute(file, "unix:mode", NOFOLLOW_LINKS) & 0777;
        boolean wrongMode = ((mode & 0100) != 0) != wanted.executable();
        boolean wrongTime = wanted.modified() != null
                && Files.getLastModifiedTime(file).toMillis()
                        != wanted.modified().toEpochMilli();
        if (wrongMode) {
            markCommandPending();
            Files.setAttribute(file, "unix:mode", wanted.executable() ? mode | (mode & 0444) >> 2 : mode & 0666);
        }
        if (wrongTime) {
            Files.setLastModifiedTime(file, FileTime.from(requireNonNull(wanted.modified())));
        }
        return wrongMode || wrongTime;
    }

    private void remove(String path) throws IOException {
        MirrorState.FileEntry entry = state.get(path);
        if (entry == null) {
            return;
        }
        Path file = resolveSafely(path, false);
        if (entry.ours() && Files.isRegularFile(file, NOFOLLOW_LINKS)) {
            if (entry.stamp().equals(MirrorState.stamp(file))
                    || FolderRecords.sha256(file).equals(entry.source())) {
                markCommandPending();
                Files.delete(file);
                Path parent = PrivateFiles.parent(file);
                for (;
                        state.get(folder.relativize(parent) + "/") != null
                                && SafePaths.children(parent).isEmpty();
                        parent = PrivateFiles.parent(parent)) {
                    Files.delete(parent);
                    state.forget(folder.relativize(parent) + "/");
                }
            } else {
                decoder.program().warn("kept " + file + ": its record is deleted, but it was changed here");
            }
        }
        state.forget(path);
    }

    private void markCommandPending() throws IOException {
        if (hasCommand) {
            state.commandPending(true);
        }
    }
}
