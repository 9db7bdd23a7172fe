package anet.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.Failure;
import anet.base.file.AtomicFile;
import anet.base.file.PrivateFiles;
import anet.base.file.SafePaths;
import anet.folder.local.FileStamp;
import anet.folder.local.FileSync;
import anet.folder.local.FileTrees;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Carries out a {@link MirrorPlan} by building a whole new tree, and then turning a link to it. The trees lie beside the
 * link, in NAME.releases. A file that has not changed is a hard link to the one in the tree before.
 */
record AtomicUpdate(Path link, MirrorPlan plan, MirrorState state, MirrorOptions options, TreeWriter writer) {
    private static final Pattern TREE_NAME = Pattern.compile("anet-\\d+(\\.\\d+)?");

    static Path treesOf(Path link) {
        return link.resolveSibling(link.getFileName() + ".releases");
    }

    static boolean isTreeOf(Path link, Path tree) {
        return treesOf(link).equals(tree.getParent())
                && TREE_NAME.matcher(String.valueOf(tree.getFileName())).matches();
    }

    /** The tree to which the link leads; a path that does not exist if there is none yet. */
    static Path currentTree(Path link) throws IOException {
        FileStamp found = FileStamp.of(link);
        if (found == null || (found.isFolder() && SafePaths.children(link).isEmpty())) {
            return treesOf(link).resolve("none");
        }
        Path tree = found.kind() == FileEntry.Kind.LINK
                ? link.resolveSibling(Files.readSymbolicLink(link)).normalize()
                : link;
        if (!isTreeOf(link, tree)) {
            throw Failure.REFUSED.because(
                    "--atomic makes " + link + " a link, and something else is there",
                    "nothing was changed; move it away");
        }
        return tree;
    }

    void run() throws IOException {
        boolean changes = plan.hasChanges();
        if (!changes && plan.steps.values().stream().noneMatch(step -> !step.isFolder() && step.changesTime())) {
            plan.remember(plan.root, false);
            return;
        }
        Path trees = Files.createDirectories(treesOf(link));
        if (Files.isDirectory(link, NOFOLLOW_LINKS)) {
            // Whoever was kept out of the empty folder that the link replaces is kept out of the trees.
            AtomicFile.copyOwner(link, trees);
            Files.setPosixFilePermissions(trees, Files.getPosixFilePermissions(link));
        }
        removeTrees(AtomicFile::isTemporary);
        Path draft = AtomicFile.temporaryBeside(trees.resolve("tree"));
        Path tree = trees.resolve("anet-" + plan.release);
        for (int number = 2; Files.exists(tree, NOFOLLOW_LINKS); number++) {
            tree = trees.resolve("anet-" + plan.release + "." + number);
        }
        try {
            build(draft);
            Files.move(draft, tree, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            FileTrees.delete(draft);
        }
        new FileSync(List.of(trees)).sync(List.of(trees));
        if (changes && options.hook != null) {
            state.hookIsDue(true);
        }
        Path parent = PrivateFiles.parent(link);
        Files.createSymbolicLink(draft, parent.relativize(tree));
        if (Files.isDirectory(link, NOFOLLOW_LINKS)) {
            Files.delete(link);
        }
        Files.move(draft, link, StandardCopyOption.ATOMIC_MOVE);
        new FileSync(List.of(parent)).sync(List.of(parent));
        Set<Path> kept = new HashSet<>(List.of(tree, plan.root));
        removeTrees(other -> !kept.contains(other) && isTreeOf(link, other));
        plan.remember(tree, true);
    }

    private void removeTrees(Predicate<Path> which) throws IOException {
        for (Path tree : SafePaths.children(treesOf(link))) {
            if (which.test(tree)) {
                FileTrees.delete(tree);
            }
        }
    }

    private void build(Path draft) throws IOException {
        List<MirrorPlan.Step> steps = List.copyOf(plan.steps.values());
        steps.forEach(step -> step.temporary = draft.resolve(step.path()));
        writer.write(steps.stream().filter(step -> !isShared(step)).toList(), List.of(draft));
        List<Path> folders = new ArrayList<>();
        for (int index = steps.size() - 1; index >= 0; index--) {
            MirrorPlan.Step step = steps.get(index);
            Path place = draft.resolve(step.path());
            Path old = plan.root.resolve(step.path());
            boolean existed = step.found != null && step.found.kind() == step.entry.kind();
            if (existed && (isShared(step) || step.failed)) {
                FileTrees.share(old, place);
            } else if (existed || step.entry.kind() != FileEntry.Kind.FILE) {
                if (existed) {
                    AtomicFile.copyOwner(old, place);
                }
                TreeWriter.setAttributes(step, place);
            }
            if (step.isFolder()) {
                folders.add(place);
            }
        }
        new FileSync(List.of(draft)).sync(folders);
    }

    private static boolean isShared(MirrorPlan.Step step) {
        return step.entry.kind() == FileEntry.Kind.FILE && !step.writes && !step.changesMode() && !step.changesTime();
    }
}
