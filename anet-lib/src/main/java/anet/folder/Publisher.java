package anet.folder;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parallel;
import anet.base.file.SafePaths;
import anet.config.ClientFiles;
import anet.folder.local.FileStamp;
import anet.folder.local.StampCache;
import anet.packet.FormatTag;
import anet.record.RecordInfo;
import anet.record.manifest.FileEntry;
import anet.record.manifest.FolderSurvey;
import anet.record.manifest.KeptRelease;
import anet.record.manifest.Manifest;
import anet.sdk.Futures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a publish: compares a folder with its latest release, stages the files that differ, and commits. */
final class Publisher {
    private static final FormatTag AGE = FormatTag.of("AGE1");

    private final FolderClient client;
    private final PublishOptions options;
    private final FolderListener listener;
    private final SourceTree source;
    private final StampCache cache;
    private final FileStager stager;

    /** False where files are written as plain records: anonymously, or under a key that leaves no room for a manifest's. */
    private final boolean makesRelease;

    private final Map<String, FileEntry> next = new LinkedHashMap<>();
    private final List<AnetException> problems = new ArrayList<>();
    private final List<KeptRelease> history;
    private final @Nullable Manifest previous;
    private final FolderSurvey survey;

    /** What the node and the home have of the folder, which is read while the source is scanned. */
    private record Stored(
            List<KeptRelease> history,
            @Nullable Manifest latest,
            FolderSurvey survey,
            StampCache cache,
            String warning) {}

    /** Call it with the folder's lock. */
    Publisher(FolderClient client, Path folder, PublishOptions options, FolderListener listener) throws IOException {
        this.client = client;
        this.options = options;
        this.listener = listener;
        this.makesRelease = !options.anonymous && Manifest.fits(client.name().primary());
        Future<Stored> reading = Parallel.start(() -> readStored(client));
        this.source = new SourceTree(folder, options.excludes, client.home(), listener);
        Stored stored = Futures.await(reading);
        this.cache = stored.cache;
        this.history = stored.history;
        this.previous = stored.latest;
        this.survey = stored.survey;
        if (!stored.warning.isEmpty()) {
            listener.warning(stored.warning);
        }
        this.stager = new FileStager(client, source, cache, options, makesRelease, listener);
    }

    private static Stored readStored(FolderClient client) throws IOException {
        List<KeptRelease> history;
        Manifest latest = null;
        String warning = "";
        try {
            history = client.releases();
            latest = history.isEmpty() ? null : client.manifest(history.get(0));
        } catch (AnetException e) {
            if (e.failure() != Failure.REFUSED) {
                throw e;
            }
            warning = "replacing the latest release: " + e.getMessage();
            history = List.of();
        }
        return new Stored(
                history,
                latest,
                client.survey(history.isEmpty() ? null : history.get(0), false, false),
                new StampCache(ClientFiles.path(
                        client.home(),
                        "published",
                        client.subject("").text(client.service().target().group()))),
                warning);
    }

    FolderResult run() throws IOException {
        FolderView before =
                new FolderView(history.isEmpty() ? 0 : history.get(0).release().id(), previous, survey.plain());
        Set<String> unusable = new HashSet<>(survey.missing());
        survey.plain().stream()
                .filter(record -> record.expires() != null)
                .forEach(record -> unusable.add(record.name().secondary()));
        refuseUnmountedDisk(before);
        refuseTooManyDeletes(before);
        refuseToDecrypt(before);
        listener.begin(stager.bytesToRead());
        Set<String> unread = readSource(before, unusable);
        carryOver(before, unread);
        List<FileEntry> sent = stager.finish();
        sent.forEach(entry -> next.put(entry.path(), entry));
        List<Change> changes = changes(before);
        long release = before.release;
        if (!options.dryRun) {
            if (!makesRelease) {
                deletePlain(changes);
            } else if (!changes.isEmpty() || !sent.isEmpty() || survey.stale() || differsOtherwise(before)) {
                warnOfOtherTransforms();
                release = client.commit(
                        next.values(),
                        options.message,
                        options.keep,
                        history,
                        previous == null ? null : previous.header());
            }
            saveCache();
        }
        return new FolderResult(release, changes, problems);
    }

    /** A folder that had files, and is now empty and on another file system, is a mount point without its disk. */
    private void refuseUnmountedDisk(FolderView before) throws IOException {
        if ((options.maxDeletesInPercent && options.maxDeletes >= 100)
                || !cache.noted("folder")
                        .equals(source.root.toAbsolutePath().normalize().toString())) {
            return;
        }
        for (Map.Entry<String, FileStamp> found : source.stamps.entrySet()) {
            String path = found.getKey();
            StampCache.Entry last = found.getValue().isFolder() ? cache.entries.get(path) : null;
            if (last != null
                    && last.stamp().device() != found.getValue().device()
                    && SafePaths.children(source.root.resolve(path)).isEmpty()
                    && before.entries.keySet().stream()
                            .anyMatch(old ->
                                    !old.isEmpty() && FileEntry.parentOf(old).equals(path))) {
                throw Failure.REFUSED.because(
                        source.root.resolve(path)
                                + " is empty, and on another file system than last time: is its disk mounted?",
                        "nothing was changed; if it is meant to be empty, add --max-delete 100%");
            }
        }
    }

    private void refuseTooManyDeletes(FolderView before) throws AnetException {
        if (options.maxDeletes < 0) {
            return;
        }
        List<FileEntry> files = before.entries.values().stream()
                .filter(entry -> entry.kind() != FileEntry.Kind.FOLDER)
                .toList();
        long deletes = files.stream()
                .filter(entry -> !source.stamps.containsKey(entry.path()) && isDropped(entry.path(), false))
                .count();
        if (options.maxDeletesInPercent
                ? 100 * deletes > options.maxDeletes * files.size()
                : deletes > options.maxDeletes) {
            throw Failure.REFUSED.because(
                    "this would delete " + deletes + " of " + files.size() + " files, and --max-delete is "
                            + options.maxDeletes + (options.maxDeletesInPercent ? "%" : ""),
                    "nothing was changed; --dry-run without --max-delete lists them");
        }
    }

    private void refuseToDecrypt(FolderView before) throws AnetException {
        if (!options.plaintext
                && !options.formats.contains(AGE)
                && before.entries.values().stream()
                        .anyMatch(entry -> entry.formats().contains(AGE)
                                && !before.plain.contains(entry.path())
                                && source.stamps.containsKey(entry.path()))) {
            throw Failure.REFUSED.because(
                    "the latest release is encrypted, and this one would not be",
                    "nothing was changed; add --transform age and the recipients, or --plaintext");
        }
    }

    private void warnOfOtherTransforms() {
        next.values().stream()
                .filter(entry -> entry.kind() == FileEntry.Kind.FILE
                        && !source.stamps.containsKey(entry.path())
                        && (!entry.formats().equals(options.formats) || stager.settingsChanged))
                .findFirst()
                .ifPresent(
                        entry -> listener.warning(
                                "'" + entry.path()
                                        + "' and any other file that is gone or excluded stay in the release as they were stored, without the new transform; --delete-excluded removes them"));
    }

    /** Whether a path that the source lacks is to go: by --delete, or because a file is now where its folder was. */
    private boolean isDropped(String path, boolean isFolder) {
        String above = path;
        FileStamp nearest = null;
        while (nearest == null) {
            above = FileEntry.parentOf(above);
            nearest = source.stamps.get(above);
        }
        return !nearest.isFolder() || options.deleteExcluded || (options.delete && !source.isExcluded(path, isFolder));
    }

    /** Returns the paths that could not be read as they changed meanwhile. */
    private Set<String> readSource(FolderView before, Set<String> unusable) throws IOException {
        Set<String> unread = new HashSet<>();
        for (Map.Entry<String, FileStamp> found : source.stamps.entrySet()) {
            String path = found.getKey();
            FileStamp stamp = found.getValue();
            FileEntry entry;
            if (stamp.kind() == FileEntry.Kind.FILE) {
                entry = stager.stage(path, stamp, unusable.contains(path) ? null : before.entries.get(path), problems);
            } else if (stamp.isFolder()) {
                entry = FileEntry.withoutContent(path, FileEntry.Kind.FOLDER, stamp.mode(), stamp.modifiedMillis());
            } else {
                entry = readLink(path, stamp);
            }
            if (entry == null) {
                unread.add(path);
            } else {
                next.put(path, entry);
            }
        }
        return unread;
    }

    private @Nullable FileEntry readLink(String path, FileStamp stamp) throws IOException {
        Path link = source.root.resolve(path);
        if (!makesRelease) {
            listener.warning("left out " + link + ": only a release can hold links");
            return null;
        }
        String target = Files.readSymbolicLink(link).toString();
        if (target.indexOf('\uFFFD') >= 0) {
            throw SourceTree.excludable(Failure.FAILED, "the target of " + link + " is not UTF-8", path);
        }
        return new FileEntry(path, FileEntry.Kind.LINK, 0777, stamp.modifiedMillis(), 0, target, List.of());
    }

    /** Keeps or deletes what the source did not give. A plain record that is kept stays outside the release. */
    private void carryOver(FolderView before, Set<String> unread) {
        for (FileEntry old : before.entries.values()) {
            String path = old.path();
            boolean isFolder = old.kind() == FileEntry.Kind.FOLDER;
            if (next.containsKey(path)) {
                continue;
            }
            boolean dropped = !unread.contains(path) && isDropped(path, isFolder);
            if (!dropped && !before.plain.contains(path)) {
                keep(old, before);
            } else if (dropped && !isFolder && before.plain.contains(path)) {
                next.put(path, FileEntry.withoutContent(path, FileEntry.Kind.DELETED, 0, 0));
            }
        }
        for (String path : before.refused.keySet()) {
            if (!next.containsKey(path) && isDropped(path, false)) {
                next.put(path, FileEntry.withoutContent(path, FileEntry.Kind.DELETED, 0, 0));
            }
        }
    }

    private void keep(FileEntry old, FolderView before) {
        if (next.putIfAbsent(old.path(), old) == null) {
            keep(requireNonNull(before.entries.get(FileEntry.parentOf(old.path()))), before);
        }
    }

    /** A plain record has no mode, so it differs only by what it does have. */
    private List<Change> changes(FolderView before) {
        Map<String, FileEntry> old = before.entries;
        if (!before.plain.isEmpty() || !before.refused.isEmpty()) {
            old = new HashMap<>(old);
            for (String path : before.refused.keySet()) {
                old.putIfAbsent(path, FileEntry.withoutContent(path, FileEntry.Kind.FILE, 0, 0));
            }
            old.entrySet()
                    .removeIf(entry ->
                            (before.plain.contains(entry.getKey()) || before.refused.containsKey(entry.getKey()))
                                    && !next.containsKey(entry.getKey()));
            for (String path : before.plain) {
                FileEntry now = next.get(path);
                old.computeIfPresent(
                        path,
                        (unused, plain) -> now != null
                                        && now.kind() == plain.kind()
                                        && (now.kind() == FileEntry.Kind.FOLDER
                                                || (now.content().equals(plain.content())
                                                        && now.attributes().equals(plain.attributes())))
                                ? now
                                : plain);
            }
        }
        return Change.between(old, next);
    }

    /**
     * A folder's time changes with every temporary or excluded file in it, which must not make a release. So it counts only
     * where somebody has set it, which leaves it apart from the time of the last change.
     */
    private boolean differsOtherwise(FolderView before) {
        if (previous == null
                || previous.header().keep() != options.keep
                || Stream.concat(before.plain.stream(), before.refused.keySet().stream())
                        .anyMatch(next::containsKey)) {
            return true;
        }
        for (Map.Entry<String, FileStamp> found : source.stamps.entrySet()) {
            FileStamp stamp = found.getValue();
            if (stamp.isFolder()
                    && !found.getKey().isEmpty()
                    && !FileStamp.isRecent(stamp.changedNanos(), stamp.modifiedMillis())
                    && stamp.modifiedMillis()
                            != requireNonNull(before.entries.get(found.getKey()))
                                    .modifiedMillis()) {
                return true;
            }
        }
        return false;
    }

    private void deletePlain(List<Change> changes) throws AnetException {
        Queue<Future<RecordInfo>> unanswered = new ArrayDeque<>();
        for (Change change : changes) {
            if (change.kind() == Change.Kind.DELETE && !change.path().endsWith("/")) {
                unanswered.add(stager.service.deleteAsync(client.nameOf(change.path()), client.signing()));
            }
        }
        Futures.awaitAll(unanswered);
    }

    private void saveCache() throws IOException {
        cache.note("folder", source.root.toAbsolutePath().normalize().toString());
        List.copyOf(cache.entries.keySet()).stream()
                .filter(path -> !source.stamps.containsKey(path))
                .forEach(cache::remove);
        source.stamps.forEach((path, stamp) -> {
            StampCache.Entry last = stamp.isFolder() ? cache.entries.get(path) : null;
            if (stamp.isFolder() && (last == null || last.stamp().device() != stamp.device())) {
                cache.put(path, new StampCache.Entry(stamp, "", "", false));
            }
        });
        cache.save();
    }
}
