package anet.node.home;

import anet.base.file.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes small files of a home and remembers their earlier content, so that the writes can be undone if the operation
 * that needed them fails.
 */
public final class UndoableWrites {
    /** Each file's content before the first write; null for a file that did not exist. */
    private final Map<Path, byte @Nullable []> originals = new LinkedHashMap<>();

    public void write(Path file, byte[] content) throws IOException {
        byte[] before = Files.exists(file) ? Files.readAllBytes(file) : null;
        if (!Arrays.equals(before, content)) {
            PrivateFiles.replace(file, content);
            if (!originals.containsKey(file)) {
                originals.put(file, before);
            }
        }
    }

    void delete(Path file) throws IOException {
        if (Files.exists(file)) {
            if (!originals.containsKey(file)) {
                originals.put(file, Files.readAllBytes(file));
            }
            Files.delete(file);
        }
    }

    public void undo() throws IOException {
        for (Path file : List.copyOf(originals.keySet())) {
            undo(file);
        }
    }

    public void undo(Path file) throws IOException {
        if (originals.containsKey(file)) {
            byte[] original = originals.remove(file);
            if (original == null) {
                Files.deleteIfExists(file);
            } else {
                PrivateFiles.replace(file, original);
            }
        }
    }
}
