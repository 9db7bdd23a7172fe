package anet.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.AtomicFile;
import anet.base.Json;
import anet.base.PrivateFiles;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The journal of {@code anetctl static mirror}: the files in its folder, which of them it wrote, and whether {@code
 * --exec} still has to run. It is kept in the home as lines of JSON, of which the last for a path counts. A line is
 * written before its file is, so a run that is killed forgets no file of its own.
 */
public final class MirrorState implements Closeable {
    /**
     * A file as the mirror last saw it.
     *
     * @param source the hash of the record's value, as stored
     * @param stamp changes when anybody touches the file
     * @param ours whether the mirror wrote the file, rather than found it there
     */
    record FileEntry(String source, String stamp, boolean ours) {}

    /** The entry for a folder or a temporary file that the mirror created. A folder's path ends with a slash. */
    static final FileEntry CREATED = new FileEntry("", "", true);

    private final Path file;
    private final Map<String, FileEntry> files = new LinkedHashMap<>();
    private boolean commandPending;
    private @Nullable OutputStream journal;

    public MirrorState(Path file) throws IOException {
        this.file = file;
        for (String line : Files.exists(file)
                ? new String(Files.readAllBytes(file), UTF_8).lines().toList()
                : List.<String>of()) {
            try {
                apply(Json.parse(line));
            } catch (IOException cutShort) {
                // The line is incomplete: a run was killed while writing it, before it touched the mirrored file.
            }
        }
    }

    /** Returns the file's size, time and inode. If somebody replaces the file, at least one of them changes. */
    static String stamp(Path path) throws IOException {
        Map<String, Object> stat = Files.readAttributes(path, "unix:size,lastModifiedTime,ino", NOFOLLOW_LINKS);
        return stat.get("size") + " " + stat.get("lastModifiedTime") + " " + stat.get("ino");
    }

    private void apply(Json line) {
        if (line.names().contains("commandOwed")) {
            commandPending = line.flag("commandOwed");
        } else if (line.names().contains("source")) {
            files.put(line.text("path"), new FileEntry(line.text("source"), line.text("stamp"), line.flag("ours")));
        } else {
            files.remove(line.text("path"));
        }
    }

    private void append(Json line) throws IOException {
        apply(line);
        if (journal == null) {
            journal = new FileOutputStream(file.toFile(), true);
        }
        journal.write(("\n" + line).getBytes(UTF_8));
    }

    @Nullable
    FileEntry get(String path) {
        return files.get(path);
    }

    void put(String path, FileEntry entry) throws IOException {
        append(line(path, entry));
    }

    private static Json line(String path, FileEntry entry) {
        return new Json()
                .put("path", path)
                .put("source", entry.source)
                .put("stamp", entry.stamp)
                .put("ours", entry.ours);
    }

    /** The paths of the temporary files that a killed run left behind. */
    List<String> temporaryFiles() {
        return files.keySet().stream()
                .filter(path -> !path.endsWith("/") && AtomicFile.isTemporary(Path.of(path)))
                .toList();
    }

    void forget(String path) throws IOException {
        append(new Json().put("path", path));
    }

    /** Whether the folder has changed since {@code --exec} last succeeded. */
    public boolean commandPending() {
        return commandPending;
    }

    public void commandPending(boolean pending) throws IOException {
        if (pending != commandPending) {
            append(new Json().put("commandOwed", pending));
        }
    }

    /** Compacts the journal to one line for each file, if any line was appended. */
    @Override
    public void close() throws IOException {
        if (journal != null) {
            journal.close();
            StringJoiner lines = new StringJoiner("\n")
                    .add(new Json().put("commandOwed", commandPending).toString());
            files.forEach((path, entry) -> lines.add(line(path, entry).toString()));
            PrivateFiles.replace(file, lines.toString().getBytes(UTF_8));
        }
    }
}
