package anet.folder.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.file.AtomicFile;
import anet.base.file.PrivateFiles;
import anet.base.file.SafePaths;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Work on trees of files that never follows a link. */
public final class FileTrees {
    private static final int MAX_SINGLE_SYNCS = 64;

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

    /**
     * Makes files and folders durable. For many it syncs their file systems once, which Java cannot do by itself.
     *
     * @param fileSystems a folder on each of those
     */
    public static void sync(Collection<Path> paths, Collection<Path> fileSystems) throws IOException {
        if (paths.size() > MAX_SINGLE_SYNCS && syncFileSystems(fileSystems)) {
            return;
        }
        for (Path path : paths) {
            try (FileChannel channel = FileChannel.open(path)) {
                channel.force(true);
            } catch (AccessDeniedException unreadable) {
                if (!syncFileSystems(fileSystems)) {
                    throw unreadable;
                }
            }
        }
    }

    private static boolean syncFileSystems(Collection<Path> folders) {
        List<String> command = new ArrayList<>(List.of("sync", "-f"));
        folders.forEach(folder -> command.add(folder.toAbsolutePath().toString()));
        try {
            return new ProcessBuilder(command)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException noSuchProgram) {
            return false;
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
