package anet.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.file.AtomicFile;
import anet.base.file.PrivateFiles;
import anet.base.file.SafePaths;
import anet.folder.local.FileStamp;
import anet.folder.local.FileSync;
import anet.folder.local.FileTrees;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Carries out a {@link MirrorPlan} within the folder. All that is new is first written under temporary names and synced,
 * so a failure up to there leaves the folder as it was. Only renames and removals follow.
 */
record InPlaceUpdate(MirrorPlan plan, MirrorState state, MirrorOptions options, TreeWriter writer) {
    void run() throws IOException {
        List<MirrorPlan.Step> written = new ArrayList<>();
        List<MirrorPlan.Step> renamed = new ArrayList<>();
        Map<Long, Path> fileSystems = new HashMap<>(Map.of(-1L, plan.root));
        Set<String> changedFolders = new LinkedHashSet<>();
        plan.removals.keySet().forEach(path -> changedFolders.add(FileEntry.parentOf(path)));
        for (MirrorPlan.Step step : plan.steps.values()) {
            if (step.writes && !step.path().isEmpty()) {
                MirrorPlan.Step parent = requireNonNull(plan.steps.get(FileEntry.parentOf(step.path())));
                Path place = plan.root.resolve(step.path());
                step.temporary = parent.temporary == null
                        ? AtomicFile.temporaryBeside(place)
                        : parent.temporary.resolve(requireNonNull(place.getFileName()));
                written.add(step);
                if (parent.temporary == null) {
                    renamed.add(step);
                    changedFolders.add(parent.path());
                    fileSystems.putIfAbsent(
                            parent.found == null ? -1 : parent.found.device(), plan.root.resolve(parent.path()));
                }
            }
        }
        if (plan.hasChanges()) {
            List<String> temporaries = renamed.stream()
                    .map(step -> plan.root.relativize(step.temporary).toString())
                    .toList();
            prepare(temporaries, changedFolders, written, fileSystems.values());
            if (options.hook != null && plan.hasChanges()) {
                state.hookIsDue(true);
            }
            state.announce(
                    temporaries,
                    plan.release,
                    plan.steps.values().stream()
                            .filter(step -> step.writes && !step.failed)
                            .map(MirrorPlan.Step::path)
                            .toList());
            putInPlace(written, renamed);
        }
        setAttributes(changedFolders);
        new FileSync(fileSystems.values())
                .sync(changedFolders.stream()
                        .map(plan.root::resolve)
                        .filter(Files::isDirectory)
                        .toList());
        plan.remember(plan.root, false);
    }

    private void prepare(
            List<String> temporaries,
            Set<String> changedFolders,
            List<MirrorPlan.Step> written,
            Collection<Path> fileSystems)
            throws IOException {
        boolean createsRoot = requireNonNull(plan.steps.get("")).writes;
        state.announce(temporaries, 0, createsRoot ? List.of("") : List.of());
        try {
            PrivateFiles.createFolder(plan.root);
            for (String folder : changedFolders) {
                FileTrees.makeWritable(plan.root.resolve(folder));
            }
            writer.write(written, fileSystems);
        } catch (IOException e) {
            state.recover();
            if (createsRoot
                    && Files.isDirectory(plan.root)
                    && SafePaths.children(plan.root).isEmpty()) {
                Files.delete(plan.root);
                state.paths.remove("");
                state.paths.save();
            }
            throw e;
        }
    }

    private void putInPlace(List<MirrorPlan.Step> written, List<MirrorPlan.Step> renamed) throws IOException {
        for (MirrorPlan.Step step : plan.steps.values()) {
            FileStamp found = step.found;
            // A folder that becomes private does so before anything new appears in it.
            if (step.isFolder() && found != null && (found.mode() & ~step.mode & 0077) != 0) {
                FileTrees.setMode(plan.root.resolve(step.path()), found, (found.mode() & step.mode) | 0700);
            }
        }
        for (int index = written.size() - 1; index >= 0; index--) {
            MirrorPlan.Step step = written.get(index);
            Path temporary = requireNonNull(step.temporary);
            if (step.found != null && step.found.kind() == step.entry.kind() && !step.failed) {
                AtomicFile.copyOwner(plan.root.resolve(step.path()), temporary);
            }
            if (step.entry.kind() != FileEntry.Kind.FILE || AtomicFile.isTemporary(temporary)) {
                TreeWriter.setAttributes(step, temporary);
            }
        }
        backUp(renamed);
        for (String path : plan.removals.keySet()) {
            if (plan.steps.containsKey(path)) {
                FileTrees.delete(plan.root.resolve(path));
            }
        }
        // New paths come first and removals last, so that a page is less likely to be seen without what it refers to.
        for (boolean replaces : List.of(false, true)) {
            for (MirrorPlan.Step step : renamed) {
                if (!step.failed && replaces == (step.found != null)) {
                    Files.move(
                            requireNonNull(step.temporary),
                            plan.root.resolve(step.path()),
                            StandardCopyOption.ATOMIC_MOVE);
                }
            }
        }
        for (String path : plan.removals.keySet()) {
            if (!plan.steps.containsKey(path)) {
                FileTrees.delete(plan.placeOf(path));
            }
        }
    }

    private void backUp(List<MirrorPlan.Step> renamed) throws IOException {
        Path folder = options.backupFolder;
        if (folder == null) {
            return;
        }
        List<String> paths = new ArrayList<>(plan.removals.keySet());
        renamed.stream().filter(step -> step.found != null && !step.failed).forEach(step -> paths.add(step.path()));
        for (String path : paths) {
            PrivateFiles.createFolder(folder);
            Path target = folder;
            for (Path part : Path.of(path)) {
                // An earlier backup may have a file or a link where this one needs a folder.
                if (!target.equals(folder) && !Files.isDirectory(target, NOFOLLOW_LINKS)) {
                    Files.deleteIfExists(target);
                    PrivateFiles.createFolder(target);
                }
                target = target.resolve(part);
            }
            FileTrees.backUp(plan.placeOf(path), target);
        }
    }

    /** For what was not written. It is no problem that a folder of another user's keeps its time. */
    private void setAttributes(Set<String> changedFolders) throws IOException {
        for (MirrorPlan.Step step : plan.steps.values()) {
            if (step.writes
                    ? step.path().isEmpty()
                    : step.changesMode() || step.changesTime() || changedFolders.contains(step.path())) {
                try {
                    TreeWriter.setAttributes(step, plan.root.resolve(step.path()));
                } catch (FileSystemException e) {
                    if (!step.isFolder() || step.changesMode()) {
                        plan.problems.add(
                                AnetException.of(e).about("cannot set the mode or time of '" + step.path() + "'"));
                    }
                }
            }
        }
    }
}
