package anet.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.base.file.AtomicFile;
import anet.base.file.SafePaths;
import anet.config.Home;
import anet.config.ShellWords;
import anet.folder.local.FileStamp;
import anet.folder.local.IgnoreRules;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a folder that is to be published holds, without what is excluded. No file is opened, and no link is followed. */
final class SourceTree {
    final Path root;

    /** By path; the folder itself has the empty one. */
    final Map<String, FileStamp> stamps = new LinkedHashMap<>();

    private final Path home;
    private final FolderListener listener;
    private final IgnoreRules given;

    /** The rules of each folder that has a file of them. */
    private final Map<String, IgnoreRules> rules = new HashMap<>();

    SourceTree(Path root, List<String> excludes, Home home, FolderListener listener) throws IOException {
        this.root = root;
        this.home = home.folder().toRealPath();
        this.listener = listener;
        this.given = new IgnoreRules(excludes, "--exclude");
        for (String pattern : excludes) {
            if (pattern.startsWith("./")
                    || (root.getNameCount() > 1 && root.isAbsolute() && pattern.startsWith(root + "/"))) {
                throw Failure.INVALID.because(
                        "--exclude " + pattern + " would match nothing",
                        "a pattern is relative to the folder, as in /logs/old");
            }
        }
        try {
            Path real = root.toRealPath();
            stamps.put("", requireNonNull(FileStamp.of(real)));
            scan("", real);
        } catch (FileSystemException e) {
            throw Failure.FAILED.because(
                    "cannot read " + root + AnetException.describe(e).replace(String.valueOf(e.getFile()), ""),
                    "nothing was changed");
        }
    }

    /** Says of a problem with one path that nothing was changed, and how to publish the rest. */
    static AnetException excludable(Failure failure, String problem, String path) {
        String pattern = "/" + path.replaceAll("[\\\\*?\\[]| $", "\\\\$0").replace('\uFFFD', '?');
        return failure.because(
                problem, "nothing was changed; to publish the rest, add --exclude " + ShellWords.quote(pattern));
    }

    AnetException unreadable(String path, IOException cause) {
        String reason = AnetException.describe(cause);
        return excludable(
                Failure.FAILED,
                "cannot read " + root.resolve(path) + ": "
                        + reason.substring(reason.lastIndexOf(": ") + 1).strip(),
                path);
    }

    private void scan(String folder, Path real) throws IOException {
        // Publishing the node's own keys and secrets to the cluster is never what was meant.
        if (real.startsWith(home)) {
            String problem = root.resolve(folder) + " is or lies in the node's home, which holds its secrets";
            throw folder.isEmpty()
                    ? Failure.REFUSED.because(problem, "publish a folder that is apart from it")
                    : excludable(Failure.REFUSED, problem, folder);
        }
        List<Path> children = SafePaths.children(real);
        Path ignoreFile = real.resolve(IgnoreRules.FILE_NAME);
        if (children.contains(ignoreFile)) {
            rules.put(
                    folder,
                    new IgnoreRules(
                            SavedText.read(ignoreFile).text().lines().toList(),
                            root.resolve(folder).resolve(IgnoreRules.FILE_NAME).toString()));
        }
        for (Path child : children) {
            String path = (folder.isEmpty() ? "" : folder + "/") + child.getFileName();
            try {
                add(path, child);
            } catch (FileSystemException e) {
                throw unreadable(path, e);
            }
        }
    }

    private void add(String path, Path real) throws IOException {
        FileStamp stamp = (matches(path, false) && matches(path, true)) || AtomicFile.isTemporary(real)
                ? null
                : FileStamp.of(real);
        if (stamp == null || matches(path, stamp.isFolder())) {
            return;
        }
        if (stamp.kind() == null) {
            listener.warning("left out " + root.resolve(path) + ": devices, pipes and sockets are not published");
            return;
        }
        if (path.indexOf('\uFFFD') >= 0 && !Path.of(real.toString()).equals(real)) {
            throw excludable(Failure.FAILED, "the name of " + root.resolve(path) + " is not UTF-8", path);
        } else if (path.getBytes(UTF_8).length > RecordName.MAX_KEY_BYTES || !FileEntry.isPlain(path)) {
            throw excludable(
                    Failure.REFUSED,
                    "the path of " + root.resolve(path) + " is over the limit of " + RecordName.MAX_KEY_BYTES
                            + " bytes or " + FileEntry.MAX_DEPTH + " parts",
                    path);
        } else if (stamp.size() > StaticRecord.MAX_VALUE_BYTES) {
            throw excludable(
                    Failure.REFUSED,
                    root.resolve(path) + ": " + StaticRecord.tooLarge().getMessage(),
                    path);
        }
        stamps.put(path, stamp);
        if (stamp.isFolder()) {
            scan(path, real);
        }
    }

    /** The command line goes first, and then the rules of the nearest folder. */
    private boolean matches(String path, boolean isFolder) {
        Boolean verdict = given.excludes(path, isFolder);
        for (String folder = path; verdict == null && !rules.isEmpty() && !folder.isEmpty(); ) {
            folder = FileEntry.parentOf(folder);
            IgnoreRules own = rules.get(folder);
            verdict = own == null
                    ? null
                    : own.excludes(path.substring(folder.isEmpty() ? 0 : folder.length() + 1), isFolder);
        }
        return verdict != null && verdict;
    }

    /** Whether a path, which need not exist, is excluded or lies in an excluded folder. */
    boolean isExcluded(String path, boolean isFolder) {
        return !path.isEmpty() && (matches(path, isFolder) || isExcluded(FileEntry.parentOf(path), true));
    }
}
