package anet.transform.pipeline;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.base.SafePaths;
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

/** A file, or all that is in a folder, as archive entries in a fixed order. Paths are relative to the folder. */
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

    /** @param watch sees each file's content on its way */
    public void addTo(Archive.Writer archive, UnaryOperator<InputStream> watch) throws IOException {
        Walk scan = new Walk(archive, watch);
        if (Files.isDirectory(root)) {
            scan.addChildren(root);
        } else {
            scan.add(root.toRealPath(), String.valueOf(root.getFileName()));
        }
    }

    private final class Walk {
        private final Archive.Writer archive;
        private final UnaryOperator<InputStream> watch;

        /** The first name of each file that has several. */
        private final Map<Object, String> firstNames = new HashMap<>();

        Walk(Archive.Writer archive, UnaryOperator<InputStream> watch) {
            this.archive = archive;
            this.watch = watch;
        }

        void addChildren(Path folder) throws IOException {
            for (Path child : SafePaths.children(folder)) {
                add(child, SafePaths.name(root, child));
            }
        }

        void add(Path path, String name) throws IOException {
            Map<String, Object> facts = Files.readAttributes(path, "unix:*", NOFOLLOW_LINKS);
            Object identity = facts.get("fileKey");
            if (is(facts, "isDirectory")) {
                archive.add(entry(name, Archive.Kind.FOLDER, facts, ""), InputStream.nullInputStream());
                addChildren(path);
            } else if (is(facts, "isSymbolicLink")) {
                archive.add(
                        entry(
                                name,
                                Archive.Kind.SYMBOLIC_LINK,
                                facts,
                                Files.readSymbolicLink(path).toString()),
                        InputStream.nullInputStream());
            } else if (!is(facts, "isRegularFile")) {
                warnings.accept("left out " + path + ": it is a device, a pipe or a socket");
            } else if (!excluded.contains(identity) || !Files.isDirectory(root)) {
                String first = archive.keepsHardLinks() && number(facts, "nlink") > 1
                        ? firstNames.putIfAbsent(identity, name)
                        : null;
                if (first == null) {
                    addFile(path, entry(name, Archive.Kind.FILE, facts, ""));
                } else {
                    archive.add(entry(name, Archive.Kind.HARD_LINK, facts, first), InputStream.nullInputStream());
                }
            }
        }

        private void addFile(Path path, Archive.Entry entry) throws IOException {
            try (InputStream file = Files.newInputStream(path)) {
                archive.add(entry, watch.apply(new ForwardingInput(file) {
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

    private static Archive.Entry entry(String name, Archive.Kind kind, Map<String, Object> facts, String link) {
        return new Archive.Entry(
                name,
                kind,
                kind == Archive.Kind.FILE ? number(facts, "size") : 0,
                (int) number(facts, "mode") & 07777,
                ((FileTime) requireNonNull(facts.get("lastModifiedTime"))).toInstant(),
                number(facts, "uid") & 0xFFFF_FFFFL,
                number(facts, "gid") & 0xFFFF_FFFFL,
                link);
    }

    private static boolean is(Map<String, Object> facts, String name) {
        return (Boolean) requireNonNull(facts.get(name));
    }

    private static long number(Map<String, Object> facts, String name) {
        return ((Number) requireNonNull(facts.get(name))).longValue();
    }
}
