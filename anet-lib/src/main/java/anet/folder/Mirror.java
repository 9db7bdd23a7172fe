package anet.folder;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parallel;
import anet.base.Units;
import anet.base.file.PrivateFiles;
import anet.config.ClientFiles;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import anet.record.manifest.FolderSurvey;
import anet.record.manifest.KeptRelease;
import anet.record.manifest.Manifest;
import anet.sdk.Futures;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** One run of a mirror: finds a complete release, moves the folder to it, and runs the hook. */
record Mirror(FolderClient client, Path folder, MirrorOptions options, FolderListener listener) {
    private static final long MAX_POLL_MILLIS = 250;

    /** What there is to mirror: either a view, or the reason why there is none yet. */
    private record Found(
            @Nullable FolderView view, @Nullable AnetException absence, boolean arriving) {}

    FolderResult run() throws IOException {
        Path place = realPath(folder, !options.atomic);
        if (!options.atomic && AtomicUpdate.isTreeOf(realPath(folder, false), place)) {
            throw Failure.REFUSED.because(folder + " is an atomic mirror", "add --atomic, or remove the link");
        }
        checkBackupFolder(place);
        Closeable lock = ClientFiles.lock(client.home(), new ByteWriter().text(place.toString()));
        try (lock) {
            Future<MirrorState> loading = Parallel.start(() -> new MirrorState(client, place, !options.dryRun));
            Found found;
            MirrorState state;
            try {
                found = await(loading);
            } finally {
                // It may tidy up the folder, which must end before the lock does.
                state = Futures.await(loading);
            }
            FolderView view = found.view;
            if (view == null && state.unfinishedRelease() > 0) {
                view = find(state.unfinishedRelease(), loading).view;
                if (view == null) {
                    throw Failure.FAILED.because("a run was interrupted while it changed " + place
                            + ", and no complete release is here to finish it with");
                }
            }
            if (view == null && (!found.arriving || options.release > 0 || state.isNew())) {
                throw requireNonNull(found.absence);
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

    private Found await(Future<MirrorState> state) throws IOException {
        long start = System.nanoTime();
        for (long pause = 20; ; pause = Math.min(2 * pause, MAX_POLL_MILLIS)) {
            Found found = find(options.release, state);
            if (found.absence == null || options.wait == null) {
                return found;
            } else if (Duration.ofNanos(System.nanoTime() - start).compareTo(options.wait) >= 0) {
                throw Failure.TIMED_OUT.because(
                        "after " + Units.formatDuration(options.wait) + ", " + found.absence.getMessage(),
                        found.absence.hint());
            }
            try {
                Thread.sleep(pause);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw Failure.FAILED.because("interrupted");
            }
        }
    }

    /** @param id 0 for the latest */
    private Found find(long id, Future<MirrorState> loading) throws IOException {
        List<KeptRelease> history = client.releases();
        KeptRelease release = history.stream()
                .filter(kept -> id == 0 || kept.release().id() == id)
                .findFirst()
                .orElse(null);
        if (id > 0 && (release == null || release.sha256().isEmpty())) {
            return new Found(null, client.noSuchRelease(id), false);
        }
        long found = release == null ? 0 : release.release().id();
        FolderSurvey survey = client.survey(release, id == 0, true);
        Manifest manifest = release == null || !survey.missing().isEmpty() ? null : client.manifest(release);
        MirrorState state = Futures.await(loading);
        // A store that is being refilled may first get an older release than the folder has had.
        long awaited = id > 0
                ? id
                : Math.max(survey.newer(), release == null && survey.plain().isEmpty() ? 0 : state.release());
        if (!survey.missing().isEmpty() || awaited > found || (id == 0 && survey.newer() > 0)) {
            String subject = "release " + Math.max(awaited, found) + " of " + client.name();
            if (id > 0 && id != history.get(0).release().id()) {
                throw client.incomplete(id);
            } else if (!survey.obstacle().isEmpty()) {
                throw Failure.FAILED.because(
                        subject + " cannot arrive: " + survey.obstacle(), "the folder was left as it is");
            }
            return new Found(
                    null,
                    Failure.NOT_FOUND.because(
                            subject + " is still arriving",
                            options.wait == null ? "--wait waits for it" : "'anetctl peers' shows the links"),
                    true);
        } else if (release == null && survey.plain().isEmpty()) {
            return new Found(null, client.nothingPublished(), false);
        }

        if (manifest != null
                && manifest.header().keep() == 0
                && (state.isNew() || !(options.delete || options.prune))
                && survey.plain().stream().allMatch(RecordInfo::deleted)) {
            return new Found(null, client.nothingPublished(), false);
        }
        return new Found(new FolderView(found, manifest, id == 0 ? survey.plain() : List.of()), null, false);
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
