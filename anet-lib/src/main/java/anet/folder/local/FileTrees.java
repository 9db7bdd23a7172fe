package anet.folder.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.file.AtomicFile;
import anet.base.file.PrivateFiles;
import anet.base.file.SafePaths;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** Work on trees of files that never follows a link. */
public final class FileTrees {

    private FileTrees() {}

    /** Whether each folder on the way to the path is a real one. */
    public static boolean isReachable(Path root, String path) {
        String parent = FileEntry.parentOf(path);
        return parent.isEmpty()
                ? Files.isDirectory(root)
                : isReachable(root, parent) && Files.isDirectory(root.resolve(parent), NOFOLLOW_LINKS);
    }

    /** Sets the nine permission bits. A folder keeps its set-group-id and sticky bits, which are the local owner's business. */
    public static void setMode(Path path, FileStamp present, int mode) throws IOException {
        if (present.mode() != mode) {
            Files.setAttribute(path, "unix:mode", mode | (present.isFolder() ? present.typeAndMode() & 03000 : 0));
        }
    }

    /** Lets the owner change what a folder holds, if the folder is read-only. */
    public static void makeWritable(Path folder) throws IOException {
        FileStamp stamp = FileStamp.of(folder);
        try {
            if (stamp != null
                    && stamp.isFolder()
                    && !(Files.isWritable(folder) && Files.isExecutable(folder) && Files.isReadable(folder))) {
                setMode(folder, stamp, stamp.mode() | 0700);
            }
        } catch (FileSystemException notTheOwner) {
            // The change that follows fails, and names the file.
        }
    }

    public static void delete(Path tree) throws IOException {
        if (Files.isDirectory(tree, NOFOLLOW_LINKS)) {
            makeWritable(tree);
            for (Path child : SafePaths.children(tree)) {
                delete(child);
            }
        }
        Files.deleteIfExists(tree);
    }

    /** Copies a tree, by hard links where it can, over whatever is at the target. */
    public static void backUp(Path tree, Path target) throws IOException {
        boolean isFolder = Files.isDirectory(tree, NOFOLLOW_LINKS);
        if (!isFolder || !Files.isDirectory(target, NOFOLLOW_LINKS)) {
            delete(target);
        }
        if (isFolder) {
            PrivateFiles.createFolder(target);
            for (Path child : SafePaths.children(tree)) {
                backUp(child, target.resolve(requireNonNull(child.getFileName())));
            }
        } else {
            share(tree, target);
        }
    }

    /** Makes a hard link, or where that is not possible, a copy. */
    public static void share(Path file, Path target) throws IOException {
        try {
            Files.createLink(target, file);
        } catch (FileSystemException noHardLink) {
            Files.copy(file, target, NOFOLLOW_LINKS, StandardCopyOption.COPY_ATTRIBUTES);
        }
    }

    /** The process's umask. It is found by making a folder in {@code scratch} where /proc does not tell. */
    public static int umask(Path scratch) throws IOException {
        Path status = Path.of("/proc/self/status");
        for (String line : Files.exists(status) ? Files.readAllLines(status, ISO_8859_1) : List.<String>of()) {
            if (line.startsWith("Umask:")) {
                return Integer.parseInt(line.substring("Umask:".length()).strip(), 8);
            }
        }
        Path probe = Files.createDirectory(AtomicFile.temporaryBeside(scratch.resolve("umask")));
        int mode = requireNonNull(FileStamp.of(probe)).mode();
        Files.delete(probe);
        return ~mode & 0777;
    }
}
