package anet.base.file;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Resolves, lists and deletes paths below a folder, without letting an untrusted name lead outside it. No symbolic link
 * is ever followed.
 */
public final class SafePaths {

    private SafePaths() {}

    public static AnetException refuse(String path, String reason) {
        return Failure.REFUSED.because("refused '" + path + "': " + reason);
    }

    /**
     * An untrusted name as a relative path, which is empty for the folder itself.
     *
     * @throws AnetException if the name would lead outside
     */
    public static Path relative(String name) throws AnetException {
        List<String> parts = Arrays.stream(name.split("/", -1))
                .filter(part -> !part.isEmpty() && !part.equals("."))
                .toList();
        if (name.startsWith("/") || parts.contains("..")) {
            throw refuse(name, "it leads outside the folder");
        }
        if (name.indexOf(0) >= 0 || !SafeText.isUnicode(name)) {
            throw refuse(name, "it is not a file name");
        }
        return Path.of(String.join("/", parts));
    }

    /**
     * Returns the place of {@code relative} below {@code root}, after checking that no folder on the way is a file or a
     * symbolic link.
     *
     * @param create whether to create missing folders
     */
    public static Path descend(Path root, Path relative, boolean create) throws IOException {
        Path folder = root;
        for (int index = 0; index < relative.getNameCount() - 1; index++) {
            folder = folder.resolve(relative.getName(index));
            if (Files.isDirectory(folder, NOFOLLOW_LINKS)) {
                continue;
            }
            if (Files.exists(folder, NOFOLLOW_LINKS)) {
                throw refuse(
                        relative.toString(),
                        "'" + root.relativize(folder) + "' on its way is "
                                + (Files.isSymbolicLink(folder) ? "a symbolic link" : "a file"));
            }
            if (create) {
                Files.createDirectory(folder);
            }
        }
        return root.resolve(relative);
    }

    /** A folder's entries in the order of their names' bytes. */
    public static List<Path> children(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        } catch (UncheckedIOException e) {
            throw AnetException.of(e);
        }
    }

    /**
     * The name of a path below a folder. A name that is not UTF-8 is refused, because Java would turn it into another
     * name.
     */
    public static String name(Path root, Path path) throws AnetException {
        Path relative = root.relativize(path);
        if (!Path.of(relative.toString()).equals(relative)) {
            throw Failure.FAILED.because(
                    "the name of " + path + " is not UTF-8", "rename it, for instance with convmv");
        }
        return relative.toString();
    }

    public static void delete(Path tree) throws IOException {
        if (Files.isDirectory(tree, NOFOLLOW_LINKS)) {
            for (Path child : children(tree)) {
                delete(child);
            }
        }
        Files.deleteIfExists(tree);
    }
}
