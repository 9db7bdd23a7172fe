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
 * What a mirror knows of its folder's files: lines of JSON in the home, of which the last for a path counts. A line is
 * written before its file is, so a run that is killed forgets no file of its own.
 */
public final class MirrorState implements Closeable {
    /**
     * A file as it was last seen.
     *
     * @param source the hash of the record's value, as stored
     * @param stamp changes when anybody touches the file
     * @param ours whether the mirror wrote it, rather than found it there
     */
    record Known(String source, String stamp, boolean ours) {}

    /** For a folder, whose path ends with a slash, or a draft, that the mirror made. */
    static final Known MADE = new Known("", "", true);

    private final Path file;
    private final Map<String, Known> files = new LinkedHashMap<>();
    private boolean commandOwed;
    private @Nullable OutputStream journal;

    public MirrorState(Path file) throws IOException {
        this.file = file;
        for (String line : Files.exists(file)
                ? new String(Files.readAllBytes(file), UTF_8).lines().toList()
                : List.<String>of()) {
            try {
                apply(Json.parse(line));
            } catch (IOException cutShort) {
                // The line of a run that was killed while writing it, before it touched the file.
            }
        }
    }

    /** Size, time and inode: a file that somebody put in the place of ours differs in at least one. */
    static String stamp(Path path) throws IOException {
        Map<String, Object> facts = Files.readAttributes(path, "unix:size,lastModifiedTime,ino", NOFOLLOW_LINKS);
        return facts.get("size") + " " + facts.get("lastModifiedTime") + " " + facts.get("ino");
    }

    private void apply(Json line) {
        if (line.names().contains("commandOwed")) {
            commandOwed = line.flag("commandOwed");
        } else if (line.names().contains("source")) {
            files.put(line.text("path"), new Known(line.text("source"), line.text("stamp"), line.flag("ours")));
        } else {
            files.remove(line.text("path"));
        }
    }

    private void note(Json line) throws IOException {
        apply(line);
        if (journal == null) {
            journal = new FileOutputStream(file.toFile(), true);
        }
        journal.write(("\n" + line).getBytes(UTF_8));
    }

    @Nullable
    Known get(String path) {
        return files.get(path);
    }

    void put(String path, Known known) throws IOException {
        note(line(path, known));
    }

    private static Json line(String path, Known known) {
        return new Json()
                .put("path", path)
                .put("source", known.source)
                .put("stamp", known.stamp)
                .put("ours", known.ours);
    }

    /** Those that a killed run left behind. */
    List<String> drafts() {
        return files.keySet().stream()
                .filter(path -> !path.endsWith("/") && AtomicFile.isTemporary(Path.of(path)))
                .toList();
    }

    void forget(String path) throws IOException {
        note(new Json().put("path", path));
    }

    /** Whether the folder has changed since {@code --exec} last succeeded. */
    public boolean commandOwed() {
        return commandOwed;
    }

    public void commandOwed(boolean owed) throws IOException {
        if (owed != commandOwed) {
            note(new Json().put("commandOwed", owed));
        }
    }

    /** Rewrites the lines that were added to as one per file. */
    @Override
    public void close() throws IOException {
        if (journal != null) {
            journal.close();
            StringJoiner lines = new StringJoiner("\n")
                    .add(new Json().put("commandOwed", commandOwed).toString());
            files.forEach((path, known) -> lines.add(line(path, known).toString()));
            PrivateFiles.replace(file, lines.toString().getBytes(UTF_8));
        }
    }
}
