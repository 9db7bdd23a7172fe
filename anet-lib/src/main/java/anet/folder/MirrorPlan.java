package anet.folder;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.file.AtomicFile;
import anet.base.file.SafePaths;
import anet.config.Home;
import anet.folder.local.FileStamp;
import anet.folder.local.FileTrees;
import anet.folder.local.HashingOutput;
import anet.folder.local.StampCache;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Compares a local folder with what it is to hold, and lists what must be done. It changes nothing. */
final class MirrorPlan {
    /** What one path needs. */
    static final class Step {
        FileEntry entry;

        /** Whether it comes from a plain record, whose failure does not stop the others. */
        final boolean plain;

        /** What is at the path now, unless that must be removed first. */
        final @Nullable FileStamp found;

        /** The permission bits that it is to have. */
        int mode;

        /** Whether it must be made anew. */
        boolean writes;

        /** The hash of the file itself, once that is known. */
        String sha256 = "";

        /** Where it has been written, until it is put in place. */
        @Nullable
        Path temporary;

        /** Its stamp once it has been written, if putting it in place will not change that. */
        @Nullable
        FileStamp written;

        boolean failed;

        Step(FileEntry entry, boolean plain, @Nullable FileStamp found) {
            this.entry = entry;
            this.plain = plain;
            this.found = found;
        }

        String path() {
            return entry.path();
        }

        boolean isFolder() {
            return entry.kind() == FileEntry.Kind.FOLDER;
        }

        boolean changesMode() {
            return found != null && entry.kind() != FileEntry.Kind.LINK && found.mode() != mode;
        }

        boolean isChange() {
            return !failed && (writes || changesMode());
        }

        boolean changesTime() {
            return found != null
                    && entry.kind() != FileEntry.Kind.LINK
                    && entry.modifiedMillis() != FolderView.NO_TIME
                    && found.modifiedMillis() != entry.modifiedMillis();
        }
    }

    final Path root;
    final long release;

    /** One for each path that the folder is to hold, each folder before what it holds. */
    final Map<String, Step> steps = new LinkedHashMap<>();

    /** The trees to remove, each before the folder that holds it. */
    final Map<String, FileStamp> removals = new LinkedHashMap<>();

    /** The paths that the mirror is to forget, whether or not they are removed. */
    final List<String> forgotten = new ArrayList<>();

    final List<AnetException> problems = new ArrayList<>();

    private final FolderView view;
    private final MirrorState state;
    private final MirrorOptions options;
    private final FolderListener listener;
    private final boolean prunes;
    private final int umask;

    /** The node's home relative to the folder, if the folder holds it; empty if the folder lies in it. */
    private final @Nullable String home;

    /** The folders that cannot be made, with the reason for what they were to hold. */
    private final Map<String, String> blocked = new HashMap<>();

    private final Map<String, Path> pruned = new HashMap<>();

    MirrorPlan(
            Path root,
            FolderView view,
            MirrorState state,
            MirrorOptions options,
            Home nodeHome,
            FolderListener listener)
            throws IOException {
        this.root = root;
        this.release = view.release;
        this.view = view;
        this.state = state;
        this.options = options;
        this.listener = listener;
        this.prunes = options.prune || options.atomic;
        this.umask = FileTrees.umask(nodeHome.folder());
        Path realHome = nodeHome.folder().toRealPath();
        this.home = root.startsWith(realHome)
                ? ""
                : realHome.startsWith(root) ? root.relativize(realHome).toString() : null;
        if (home != null && (prunes || home.isEmpty())) {
            throw Failure.REFUSED.because("refused to " + (home.isEmpty() ? "write into " : "prune ") + root
                    + ", which would reach the node's home");
        }
        view.refused.forEach((path, reason) -> problems.add(SafePaths.refuse(path, reason)));
        for (FileEntry entry : view.entries.values()) {
            boolean plain = view.plain.contains(entry.path());
            try {
                plan(entry, plain);
            } catch (FileSystemException e) {
                if (!plain || entry.path().isEmpty()) {
                    throw e;
                }
                block(entry, AnetException.describe(e));
            }
        }
        planRemovals();
    }

    private void plan(FileEntry entry, boolean plain) throws IOException {
        String path = entry.path();
        if (entry.kind() == FileEntry.Kind.LINK && !options.outsideLinks && view.leadsOutside(entry)) {
            if (release != state.release()) {
                listener.warning("left out the link '" + path + "': it leads outside the folder, to '" + entry.content()
                        + "'; --outside-links makes it");
            }
            return;
        }
        Path place = root.resolve(path);
        Step parent = steps.get(FileEntry.parentOf(path));
        String problem = blocked.isEmpty() ? null : blocked.get(FileEntry.parentOf(path));
        FileStamp found = problem != null || (parent != null && parent.writes) ? null : FileStamp.of(place);
        if (path.equals(home)) {
            // A record must not replace the node's keys, or add a module.
            problem = "it leads into the node's home";
        } else if (!path.isEmpty() && AtomicFile.isTemporary(place)) {
            problem = "it is not a plain relative path";
        } else if (found != null && found.isFolder() != (entry.kind() == FileEntry.Kind.FOLDER)) {
            if (!path.isEmpty() && (prunes || isOursThroughout(path, found))) {
                removals.put(path, found);
                found = null;
            } else {
                problem = found.isFolder() ? "a folder is in its way" : FolderView.onItsWay(path, found.kind());
            }
        }
        if (problem == null) {
            Step step = new Step(entry, plain, found);
            step.mode = modeOf(step);
            step.writes = found == null || found.kind() != entry.kind() || !hasContent(step, found, place);
            steps.put(path, step);
        } else if (!plain || path.isEmpty()) {
            throw Failure.REFUSED.because(
                    path.isEmpty() ? root + " is not a folder" : "refused '" + path + "': " + problem,
                    found == null || path.isEmpty()
                            ? "nothing was changed"
                            : "nothing was changed; move it away, or let --prune remove it");
        } else {
            block(entry, problem);
        }
    }

    private void block(FileEntry plain, String problem) {
        if (plain.kind() == FileEntry.Kind.FOLDER) {
            blocked.put(plain.path(), problem);
        } else {
            problems.add(SafePaths.refuse(plain.path(), problem));
        }
    }

    /** The mode of a folder that the user has made for the mirror is the user's choice. */
    private int modeOf(Step step) {
        FileStamp found = step.found;
        StampCache.Entry known = state.paths.entries.get(step.path());
        boolean usersFolder =
                step.path().isEmpty() && found != null && !options.atomic && (known == null || !known.ours());
        if (options.modes && !step.plain && !usersFolder) {
            // A folder that its owner cannot enter could never be updated.
            return (step.entry.mode() & ~umask) | (step.isFolder() ? 0500 : 0);
        }
        int newFileMode = options.modes ? view.overriddenModes.getOrDefault(step.path(), 0666) : 0666;
        int mode = found != null && found.kind() == step.entry.kind()
                ? found.mode()
                : (step.isFolder() ? 0777 : newFileMode) & ~umask;
        boolean executable = (step.entry.mode() & 0100) != 0;
        return step.isFolder() || executable == ((mode & 0100) != 0)
                ? mode
                : executable ? mode | (mode & 0444) >> 2 : mode & 0666;
    }

    private boolean hasContent(Step step, FileStamp found, Path place) throws IOException {
        FileEntry entry = step.entry;
        if (entry.kind() != FileEntry.Kind.FILE) {
            return step.isFolder() || Files.readSymbolicLink(place).equals(Path.of(entry.content()));
        }
        StampCache.Entry known = state.paths.entries.get(entry.path());
        boolean wroteThis = known != null && known.stored().equals(entry.content());
        step.sha256 = wroteThis ? requireNonNull(known).plain() : entry.content();
        if (known != null && !options.checksum && known.stamp().matches(found)) {
            return wroteThis;
        }
        return (entry.formats().isEmpty() ? found.size() == entry.size() : wroteThis) && hashesTo(place, step.sha256);
    }

    private static boolean hashesTo(Path file, String sha256) throws IOException {
        try {
            return HashingOutput.sha256Of(file).equals(sha256);
        } catch (AccessDeniedException unreadable) {
            return false;
        }
    }

    /** Whether the mirror wrote all of a tree, and nobody has changed it. */
    private boolean isOursThroughout(String path, FileStamp found) throws IOException {
        if (!isOurs(path, found)) {
            return false;
        }
        for (Path child : found.isFolder() ? SafePaths.children(root.resolve(path)) : List.<Path>of()) {
            FileStamp stamp = FileStamp.of(child);
            if (stamp != null && !isOursThroughout(path + "/" + child.getFileName(), stamp)) {
                return false;
            }
        }
        return true;
    }

    /** An entry without content is a folder's, or one of a run that was killed while it put files in place. */
    private boolean isOurs(String path, FileStamp found) throws IOException {
        StampCache.Entry known = state.paths.entries.get(path);
        if (known == null || !known.ours()) {
            return false;
        } else if (known.stored().isEmpty() || found.isFolder()) {
            return known.stored().isEmpty()
                    && (found.isFolder() || !known.stamp().isFolder());
        }
        Path place = root.resolve(path);
        return known.stamp().matches(found)
                || (found.kind() == FileEntry.Kind.LINK
                        ? Files.readSymbolicLink(place).equals(Path.of(known.stored()))
                        : found.kind() == FileEntry.Kind.FILE && hashesTo(place, known.plain()));
    }

    private void planRemovals() throws IOException {
        if (prunes) {
            planPruning();
        }
        List<String> gone = new ArrayList<>();
        for (String path : state.paths.entries.keySet()) {
            if (!steps.containsKey(path) && (!view.entries.containsKey(path) || !view.plain.contains(path))) {
                gone.add(path);
            }
        }
        gone.sort(Comparator.reverseOrder());
        for (String path : gone) {
            if (prunes || isRemoved(path) || !FileTrees.isReachable(root, path)) {
                forgotten.add(path);
            } else if (options.delete) {
                planRemoval(path);
            }
        }
    }

    private boolean isRemoved(String path) {
        return !path.isEmpty() && (removals.containsKey(path) || isRemoved(FileEntry.parentOf(path)));
    }

    /** Without a release, only a tombstone removes a file: a record that is merely absent may not have arrived yet. */
    private void planRemoval(String path) throws IOException {
        Path place = root.resolve(path);
        FileStamp found = FileStamp.of(place);
        if (found != null && found.isFolder()) {
            if (!isOurs(path, found)
                    || !SafePaths.children(place).stream()
                            .allMatch(child -> removals.containsKey(path + "/" + child.getFileName()))) {
                return;
            }
            removals.put(path, found);
        } else if (release == 0 && !view.deleted.contains(path)) {
            return;
        } else if (found != null && isOurs(path, found)) {
            removals.put(path, found);
        } else if (found != null
                && requireNonNull(state.paths.entries.get(path)).ours()) {
            listener.warning("kept " + place + ": its record is deleted, but it was changed here");
        }
        forgotten.add(path);
    }

    private void planPruning() throws IOException {
        for (Step step : steps.values()) {
            for (Path child :
                    step.isFolder() && !step.writes ? SafePaths.children(root.resolve(step.path())) : List.<Path>of()) {
                String path = root.relativize(child).toString();
                FileStamp found = steps.containsKey(path) ? null : FileStamp.of(child);
                if (found != null) {
                    removals.put(path, found);
                    pruned.put(path, child);
                }
            }
        }
    }

    /** Where a removal is, whose name need not be UTF-8. */
    Path placeOf(String path) {
        return pruned.getOrDefault(path, root.resolve(path));
    }

    /** Whether {@link #changes} has any. */
    boolean hasChanges() {
        return !removals.isEmpty() || steps.values().stream().anyMatch(Step::isChange);
    }

    /** All but changes of times. */
    List<Change> changes() {
        List<Change> changes = new ArrayList<>();
        removals.forEach(
                (path, found) -> changes.add(new Change(Change.Kind.DELETE, found.isFolder() ? path + "/" : path)));
        for (Step step : steps.values()) {
            if (step.isChange()) {
                changes.add(Change.of(step.found == null ? Change.Kind.ADD : Change.Kind.CHANGE, step.entry));
            }
        }
        changes.sort(Comparator.comparing(Change::path, FileEntry::comparePaths));
        return changes;
    }

    /** Notes in the state how each path is now, in {@code tree}. Unless {@code all} is set, it looks only at those that have changed. */
    void remember(Path tree, boolean all) throws IOException {
        forgotten.forEach(state.paths::remove);
        long now = System.currentTimeMillis();
        for (Step step : steps.values()) {
            StampCache.Entry known = state.paths.entries.get(step.path());
            boolean touched = all || step.writes || step.changesMode() || step.changesTime();
            boolean noted = known != null
                    && step.found != null
                    && (step.isFolder()
                            ? known.stamp().isFolder()
                            : known.stamp().matches(step.found));
            if (!step.failed && (step.isFolder() ? step.writes || !noted : touched || !noted)) {
                FileStamp stamp = step.written != null
                        ? step.written
                        : touched ? FileStamp.of(tree.resolve(step.path())) : step.found;
                // Any other write moves the file's time to the present, which shows unless the time is there anyway.
                boolean provable = stamp != null
                        && (step.isFolder()
                                || (!FileStamp.isRecent(stamp.modifiedNanos(), now)
                                        && (step.entry.modifiedMillis() == FolderView.NO_TIME
                                                || step.entry.kind() == FileEntry.Kind.LINK
                                                || stamp.modifiedMillis() == step.entry.modifiedMillis())));
                state.paths.put(
                        step.path(),
                        new StampCache.Entry(
                                provable ? requireNonNull(stamp) : FileStamp.UNKNOWN,
                                step.entry.content(),
                                step.sha256,
                                step.writes || (known != null && known.ours())));
            }
        }
    }
}
