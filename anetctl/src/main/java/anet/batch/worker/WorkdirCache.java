package anet.batch.worker;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.AnetException;
import anet.base.file.AtomicFile;
import anet.base.file.PrivateFiles;
import anet.base.file.SafePaths;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.TransformSettings;
import anet.packet.MalformedException;
import anet.transform.pipeline.Decoder;
import anet.transform.pipeline.Extraction;
import anet.transform.pipeline.SizeLimit;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A batch worker's cache of the folders that submitters ship with {@code --with}. It keeps the last few folders for
 * each submitter's key, each beside the archive that it was extracted from.
 */
final class WorkdirCache {
    private static final int KEPT_PER_KEY = 4;
    private static final String ARCHIVE = ".anet";

    @FunctionalInterface
    interface Source {
        void copyTo(OutputStream archive) throws IOException;
    }

    private final Path root;
    private final Formats formats;
    private final Map<Path, Integer> users = new HashMap<>();

    WorkdirCache(Path root) throws AnetException {
        this.root = root;
        this.formats = ModuleCatalog.builtIn().formats();
    }

    /**
     * Returns the named folder, fetching its archive from {@code source} if it is not cached. Unless another session is
     * using the folder, the shipped files are restored. Files that jobs have added stay.
     */
    Path open(String key, String name, Source source) throws IOException {
        if (!name.matches("[0-9a-f]{32}")) {
            throw new MalformedException("the name of its files is no hash");
        }
        PrivateFiles.createFolder(root);
        Path folder = Files.createDirectories(root.resolve(key)).resolve(name);
        if (!Files.exists(archive(folder))) {
            AtomicFile atomic = AtomicFile.beside(archive(folder));
            try {
                source.copyTo(atomic);
                atomic.commit();
            } finally {
                atomic.discard();
            }
        }
        enter(folder);
        return folder;
    }

    private synchronized void enter(Path folder) throws IOException {
        if (!users.containsKey(folder)) {
            Files.setLastModifiedTime(archive(folder), FileTime.from(Instant.now()));
            try {
                extract(folder);
            } catch (IOException inTheWay) {
                extractAfresh(folder);
            }
        }
        users.merge(folder, 1, Integer::sum);
    }

    private void extractAfresh(Path folder) throws IOException {
        try {
            delete(folder);
            extract(folder);
        } catch (IOException e) {
            Files.delete(archive(folder));
            throw e;
        }
    }

    private void extract(Path folder) throws IOException {
        try (InputStream in = Files.newInputStream(archive(folder));
                Decoder decoder = new Decoder(in, formats, TransformSettings.Keys.NONE, warning -> {});
                Extraction extraction = new Extraction(folder, true, new SizeLimit(Long.MAX_VALUE), warning -> {})) {
            decoder.detect(null).extract(extraction);
        }
    }

    /** Deletes a tree of files, including read-only folders. */
    private static void delete(Path tree) throws IOException {
        if (Files.isDirectory(tree, NOFOLLOW_LINKS)) {
            Files.setPosixFilePermissions(tree, PosixFilePermissions.fromString("rwx------"));
            for (Path child : SafePaths.children(tree)) {
                delete(child);
            }
        }
        Files.deleteIfExists(tree);
    }

    synchronized void close(Path folder) throws IOException {
        users.computeIfPresent(folder, (unused, count) -> count > 1 ? count - 1 : null);
        List<Path> old = SafePaths.children(PrivateFiles.parent(folder)).stream()
                .filter(Files::isDirectory)
                .sorted(Comparator.comparingLong(
                        other -> -archive(other).toFile().lastModified()))
                .skip(KEPT_PER_KEY)
                .filter(other -> !users.containsKey(other))
                .toList();
        for (Path other : old) {
            Files.deleteIfExists(archive(other));
            delete(other);
        }
    }

    private static Path archive(Path folder) {
        return Path.of(folder + ARCHIVE);
    }
}
