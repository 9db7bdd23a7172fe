package anet.transform.pipeline;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Streams;
import anet.base.file.SafePaths;
import anet.module.Archive;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Extracts an archive's entries into a folder, either all of them or none. The entries go to a private staging folder
 * inside the target first, and move into place once the archive has proved intact and nothing is in their way.
 */
public final class Extraction implements Closeable {
    private static final int MAX_DEPTH = 256;
    /**
     * The setuid and setgid bits, which are cleared on files: an archive from elsewhere should not bring programs that
     * run as somebody else.
     */
    private static final int SET_ID_BITS = 06000;

    private final Path target;
    private final Path stage;
    private final boolean targetIsNew;
    private final boolean overwrite;
    private final boolean asRoot;
    private final SizeLimit limit;
    private final Consumer<String> warnings;
    /**
     * The extracted folders. Their modes and times are set last, deepest first: filling a folder changes its time, and
     * may need its write bit.
     */
    private final Map<Path, Archive.Entry> folders = new TreeMap<>(Comparator.reverseOrder());

    private final Thread cleaner = new Thread(this::discardQuietly);
    private boolean ended;

    public Extraction(Path target, boolean overwrite, SizeLimit limit, Consumer<String> warnings) throws IOException {
        this.targetIsNew = !Files.exists(target);
        this.target = Files.isDirectory(target) ? target : Files.createDirectories(target);
        this.stage = Files.createTempDirectory(target, ".anet-");
        this.asRoot = Files.getAttribute(stage, "unix:uid").equals(0);
        this.overwrite = overwrite;
        this.limit = limit;
        this.warnings = warnings;
        Runtime.getRuntime().addShutdownHook(cleaner);
    }

    void add(Archive.Entry entry, InputStream content, boolean sparse) throws IOException {
        Path relative = SafePaths.relative(entry.path());
        boolean isFolder = entry.kind() == Archive.Kind.FOLDER;
        if (entry.kind() == Archive.Kind.OTHER) {
            warnings.accept("left out '" + entry.path() + "': it is a device, a pipe or the like");
        } else if (relative.getNameCount() > MAX_DEPTH || (relative.toString().isEmpty() && !isFolder)) {
            throw Failure.REFUSED.because(
                    "refused '" + entry.path() + "': a name must have 1 to " + MAX_DEPTH + " parts");
        } else if (!relative.toString().isEmpty()) {
            try (OutputStream out = create(relative, entry)) {
                if (entry.kind() == Archive.Kind.FILE || entry.kind() == Archive.Kind.SIDE_FILE) {
                    if (sparse) {
                        writeWithHoles(limit.apply(content), stage.resolve(relative));
                    } else {
                        Streams.copy(limit.apply(content), out);
                    }
                }
            } catch (AnetException e) {
                throw e;
            } catch (IOException e) {
                throw Failure.FAILED.because("cannot extract '" + entry.path() + "': "
                        + AnetException.describe(e).replace(stage.resolve(relative) + ": ", ""));
            }
            if (isFolder) {
                folders.put(relative, entry);
            } else if (entry.kind() != Archive.Kind.HARD_LINK) {
                restore(stage.resolve(relative), entry);
            }
        }
    }

    private static void writeWithHoles(InputStream content, Path path) throws IOException {
        byte[] block = new byte[Streams.BUFFER_BYTES];
        byte[] zeros = new byte[block.length];
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            long size = 0;
            for (int count = content.read(block); count >= 0; size += count, count = content.read(block)) {
                if (!Arrays.equals(block, 0, count, zeros, 0, count)) {
                    file.seek(size);
                    file.write(block, 0, count);
                }
            }
            file.setLength(size);
        }
    }

    /** Synchronized against the clean-up after a signal. A later entry replaces an earlier one, as in tar. */
    private synchronized OutputStream create(Path relative, Archive.Entry entry) throws IOException {
        if (ended) {
            throw Failure.FAILED.because("interrupted");
        }
        Path path = SafePaths.descend(stage, relative, true);
        if (entry.kind() == Archive.Kind.FOLDER && Files.isDirectory(path, NOFOLLOW_LINKS)) {
            return OutputStream.nullOutputStream();
        }
        Path original = entry.kind() == Archive.Kind.HARD_LINK
                ? SafePaths.descend(stage, SafePaths.relative(entry.link()), false)
                : null;
        if (original != null
                && (!Files.exists(original, NOFOLLOW_LINKS) || Files.isDirectory(original, NOFOLLOW_LINKS))) {
            throw Failure.REFUSED.because("refused '" + entry.path() + "': it links to '" + entry.link()
                    + "', which is no file of the archive");
        }
        if (path.equals(original)) {
            return OutputStream.nullOutputStream();
        }
        Files.deleteIfExists(path);
        folders.remove(relative);
        switch (entry.kind()) {
            case FOLDER -> Files.createDirectory(path);
            case HARD_LINK -> Files.createLink(path, requireNonNull(original));
            case SYMBOLIC_LINK ->
                Files.createSymbolicLink(path, linkTarget(entry.link().replace("\0", "")));
            default -> {
                return Files.newOutputStream(path, StandardOpenOption.CREATE_NEW);
            }
        }
        return OutputStream.nullOutputStream();
    }

    /** Java drops a slash at the end of a path, except one that is escaped in a URI. */
    private static Path linkTarget(String text) {
        Path plain = Path.of(text);
        if (!text.endsWith("/") || plain.getNameCount() == 0) {
            return plain;
        }
        Path kept = Path.of(
                URI.create(Path.of("/").resolve(plain).toUri().toString().replaceFirst("/?$", "%2F")));
        return plain.isAbsolute() ? kept : kept.subpath(0, plain.getNameCount());
    }

    private void restore(Path path, Archive.Entry entry) throws IOException {
        if (asRoot && entry.owner() >= 0) {
            try {
                Files.setAttribute(path, "unix:uid", (int) entry.owner(), NOFOLLOW_LINKS);
                Files.setAttribute(path, "unix:gid", (int) entry.group(), NOFOLLOW_LINKS);
            } catch (FileSystemException | IllegalArgumentException e) {
                warnings.accept("cannot give '" + entry.path() + "' its owner and group");
            }
        }
        if (entry.modified() != null) {
            Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
                    .setTimes(FileTime.from(entry.modified()), null, null);
        }
        if (entry.mode() >= 0 && entry.kind() != Archive.Kind.SYMBOLIC_LINK) {
            Files.setAttribute(
                    path,
                    "unix:mode",
                    entry.kind() == Archive.Kind.FOLDER ? entry.mode() : entry.mode() & ~SET_ID_BITS);
        }
    }

    synchronized void commit() throws IOException {
        checkConflicts(stage, target);
        move(stage, target);
        for (Map.Entry<Path, Archive.Entry> folder : folders.entrySet()) {
            restore(target.resolve(folder.getKey()), folder.getValue());
        }
        ended = true;
        SafePaths.delete(stage);
    }

    private void checkConflicts(Path from, Path to) throws IOException {
        for (Path staged : SafePaths.children(from)) {
            Path place = to.resolve(staged.getFileName());
            boolean folder = Files.isDirectory(staged, NOFOLLOW_LINKS);
            if (!Files.exists(place, NOFOLLOW_LINKS)) {
                continue;
            }
            if (folder != Files.isDirectory(place, NOFOLLOW_LINKS)) {
                throw Failure.REFUSED.because(place + " is in the way: it is "
                        + (Files.isSymbolicLink(place) ? "a symbolic link" : folder ? "a file" : "a folder")
                        + ", and the archive has " + (folder ? "a folder" : "a file") + " there");
            }
            if (folder) {
                checkConflicts(staged, place);
            } else if (!overwrite) {
                throw Failure.REFUSED.because(place + " exists", "give --force to overwrite files");
            }
        }
    }

    private void move(Path from, Path to) throws IOException {
        for (Path staged : SafePaths.children(from)) {
            Path place = to.resolve(staged.getFileName());
            if (Files.isDirectory(place, NOFOLLOW_LINKS)) {
                move(staged, place);
                if (!overwrite) {
                    folders.remove(stage.relativize(staged));
                }
            } else {
                Files.move(staged, place, StandardCopyOption.ATOMIC_MOVE);
            }
        }
    }

    /** Cleans up. Without a commit, the target folder is left as it was. */
    @Override
    public void close() throws IOException {
        discard();
        try {
            Runtime.getRuntime().removeShutdownHook(cleaner);
        } catch (IllegalStateException shuttingDown) {
            // Then the hook runs, and finds nothing to do.
        }
    }

    private synchronized void discard() throws IOException {
        if (!ended) {
            ended = true;
            SafePaths.delete(stage);
            if (targetIsNew && SafePaths.children(target).isEmpty()) {
                Files.delete(target);
            }
        }
    }

    private void discardQuietly() {
        try {
            discard();
        } catch (IOException e) {
            warnings.accept("cannot remove " + AnetException.describe(e));
        }
    }
}
