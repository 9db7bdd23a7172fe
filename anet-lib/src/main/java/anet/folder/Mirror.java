package anet.folder;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parallel;
import anet.base.file.PrivateFiles;
import anet.config.ClientFiles;
import anet.packet.ByteWriter;
import anet.sdk.Futures;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Future;

/** One run of a mirror: finds a complete release, moves the folder to it, and runs the hook. */
record Mirror(FolderClient client, Path folder, MirrorOptions options, FolderListener listener) {

    FolderResult run() throws IOException {
        Path place = realPath(folder, !options.atomic);
        if (!options.atomic && AtomicUpdate.isTreeOf(realPath(folder, false), place)) {
            throw Failure.REFUSED.because(folder + " is an atomic mirror", "add --atomic, or remove the link");
        }
        checkBackupFolder(place);
        Closeable lock = ClientFiles.lock(client.home(), new ByteWriter().text(place.toString()));
        try (lock) {
            Future<MirrorState> loading = Parallel.start(() -> new MirrorState(client, place, !options.dryRun));
            ReleaseFinder finder = new ReleaseFinder(client, options, loading);
            ReleaseFinder.Found found;
            MirrorState state;
            try {
                found = finder.await();
            } finally {
                // It may tidy up the folder, which must end before the lock does.
                state = Futures.await(loading);
            }
            FolderView view = found.view();
            if (view == null && state.unfinishedRelease() > 0) {
                view = finder.find(state.unfinishedRelease()).view();
                if (view == null) {
                    throw Failure.FAILED.because("a run was interrupted while it changed " + place
                            + ", and no complete release is here to finish it with");
                }
            }
            if (view == null && (!found.arriving() || options.release > 0 || state.isNew())) {
                throw requireNonNull(found.absence());
            }
            FolderResult result =
                    view == null ? new FolderResult(state.release(), List.of(), List.of()) : apply(place, view, state);
            if (options.hook != null && !options.dryRun && state.hookIsDue()) {
                options.hook.run(place, state.release());
                state.hookIsDue(false);
            }
            return result;
        }
    }

    private void checkBackupFolder(Path place) throws IOException {
        if (options.backupFolder == null) {
            return;
        } else if (options.atomic) {
            throw Failure.INVALID.because("--atomic keeps the tree before, and takes no --backup-dir");
        }
        Path backup = realPath(options.backupFolder, true);
        for (Path other : List.of(place, client.home().folder().toRealPath())) {
            if (backup.startsWith(other) || other.startsWith(backup)) {
                throw Failure.INVALID.because("--backup-dir must neither hold " + other + " nor lie in it");
            }
        }
    }

    /** Resolves the links of the part that exists. */
    private static Path realPath(Path path, boolean followLast) throws IOException {
        Path absolute = path.toAbsolutePath();
        Path name = absolute.getFileName();
        return name == null || (followLast && Files.exists(absolute))
                ? absolute.toRealPath()
                : realPath(PrivateFiles.parent(absolute), true).resolve(name).normalize();
    }

    private FolderResult apply(Path place, FolderView view, MirrorState state) throws IOException {
        if (view.release == 0 && (options.prune || options.atomic)) {
            throw Failure.REFUSED.because(
                    (options.prune ? "--prune" : "--atomic") + " needs a release, and " + client.name()
                            + " has only single records, some of which may not be here",
                    "publish it with this version of ANet, or use --delete");
        }
        MirrorPlan plan = new MirrorPlan(
                options.atomic ? AtomicUpdate.currentTree(place) : place,
                view,
                state,
                options,
                client.home(),
                listener);
        if (!options.dryRun) {
            TreeWriter writer = new TreeWriter(client, plan, options, listener);
            try {
                if (options.atomic) {
                    new AtomicUpdate(place, plan, state, options, writer).run();
                } else {
                    new InPlaceUpdate(plan, state, options, writer).run();
                }
            } catch (AnetException e) {
                throw e.failure() == Failure.NOT_FOUND
                        ? Failure.FAILED.because(
                                "release " + view.release + " was dropped while it was being read",
                                "run the command again")
                        : e;
            }
            state.finish(view.release);
        }
        return new FolderResult(view.release, plan.changes(), plan.problems);
    }
}
