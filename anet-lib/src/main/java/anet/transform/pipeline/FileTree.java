package anet.transform.pipeline;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.base.file.SafePaths;
import anet.module.Archive;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Adds a file, or everything in a folder, to an archive in a fixed order. The entries' paths are relative to the
 * folder.
 */
public final class FileTree {
    private final Path root;
    private final Set<Object> excluded = new HashSet<>();
    private final Consumer<String> warnings;

    /** @param outputs files to leave out, because the archive is being written to them */
    public FileTree(Path root, List<Path> outputs, Consumer<String> warnings) throws IOException {
        this.root = root;
        this.warnings = warnings;
        for (Path output : outputs) {
            if (Files.isRegularFile(output)) {
                excluded.add(
                        Files.readAttributes(output, BasicFileAttributes.class).fileKey());
            }
        }
    }

    /** The bytes of all files, for a progress bar. */
    public long size() throws IOException {
        try (Stream<Path> paths = Files.walk(root.toRealPath())) {
            return paths.filter(path -> Files.isRegularFile(path, NOFOLLOW_LINKS))
                    .mapToLong(path -> path.toFile().length())
                    .sum();
        } catch (UncheckedIOException e) {
            throw AnetException.of(e);
        }
    }

    /** @param observer wraps each file's content as it is read into the archive */
    public void addTo(Archive.Writer archive, UnaryOperator<InputStream> observer) throws IOException {
        Walk walk = new Walk(archive, observer);
        if (Files.isDirectory(root)) {
            walk.addChildren(root);
        } else {
            walk.add(root.toRealPath(), String.valueOf(root.getFileName()));
        }
    }

    private final class Walk {
        private final Archive.Writer archive;
        private final UnaryOperator<InputStream> observer;

        /** The first name of each file that has several. */
        private final Map<Object, String> firstNames = new HashMap<>();

        Walk(Archive.Writer archive, UnaryOperator<InputStream> observer) {
            this.archive = archive;
            this.observer = observer;
        }

        void addChildren(Path folder) throws IOException {
            for (Path child : SafePaths.children(folder)) {
                add(child, SafePaths.name(root, child));
            }
        }

        void add(Path path, String name) throws IOException {
            Map<String, Object> attributes = Files.readAttributes(path, "unix:*", NOFOLLOW_LINKS);
            Object identity = attributes.get("fileKey");
            if (is(attributes, "isDirectory")) {
                archive.add(entry(name, Archive.Kind.FOLDER, attributes, ""), InputStream.nullInputStream());
                addChildren(path);
            } else if (is(attributes, "isSymbolicLink")) {
                archive.add(
                        entry(
                                name,
                                Archive.Kind.SYMBOLIC_LINK,
                                attributes,
                                Files.readSymbolicLink(path).toString()),
                        InputStream.nullInputStream());
            } else if (!is(attributes, "isRegularFile")) {
                warnings.accept("left out " + path + ": it is a device, a pipe or a socket");
            } else if (!excluded.contains(identity) || !Files.isDirectory(root)) {
                String first = archive.keepsHardLinks() && number(attributes, "nlink") > 1
                        ? firstNames.putIfAbsent(identity, name)
                        : null;
                if (first == null) {
                    addFile(path, entry(name, Archive.Kind.FILE, attributes, ""));
                } else {
                    archive.add(entry(name, Archive.Kind.HARD_LINK, attributes, first), InputStream.nullInputStream());
                }
            }
        }

        private void addFile(Path path, Archive.Entry entry) throws IOException {
            try (InputStream file = Files.newInputStream(path)) {
                archive.add(entry, observer.apply(new ForwardingInput(file) {
                    private long left = entry.size();

                    @Override
                    public int read(byte[] bytes, int offset, int length) throws IOException {
                        int count = source.read(bytes, offset, length);
                        left -= Math.max(0, count);
                        if (left < 0 || (count < 0 && left > 0)) {
                            throw Failure.FAILED.because(path + " changed its size while it was read");
                        }
                        return count;
                    }
                }));
            }
        }
    }

    private static Archive.Entry entry(String name, Archive.Kind kind, Map<String, Object> attributes, String link) {
        return new Archive.Entry(
                name,
                kind,
                kind == Archive.Kind.FILE ? number(attributes, "size") : 0,
                (int) number(attributes, "mode") & 07777,
                ((FileTime) requireNonNull(attributes.get("lastModifiedTime"))).toInstant(),
                number(attributes, "uid") & 0xFFFF_FFFFL,
                number(attributes, "gid") & 0xFFFF_FFFFL,
                link);
    }

    private static boolean is(Map<String, Object> attributes, String name) {
        return (Boolean) requireNonNull(attributes.get(name));
    }

    private static long number(Map<String, Object> attributes, String name) {
        return ((Number) requireNonNull(attributes.get(name))).longValue();
    }
}
