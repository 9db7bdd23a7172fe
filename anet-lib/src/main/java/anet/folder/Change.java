package anet.folder;

import anet.record.manifest.FileEntry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One difference between two states of a folder.
 *
 * @param path relative to the folder; that of a folder ends with a slash
 */
public record Change(Kind kind, String path) {
    public enum Kind {
        ADD,
        CHANGE,
        DELETE
    }

    static Change of(Kind kind, FileEntry entry) {
        return new Change(
                kind,
                entry.kind() == FileEntry.Kind.FOLDER
                        ? (entry.path().isEmpty() ? "." : entry.path()) + "/"
                        : entry.path());
    }

    /** The differences, in the order of their paths. The times of folders and links do not count. */
    static List<Change> between(Map<String, FileEntry> before, Map<String, FileEntry> after) {
        List<Change> changes = new ArrayList<>();
        for (FileEntry entry : after.values()) {
            FileEntry old = before.get(entry.path());
            if (exists(entry) && exists(old) && differ(old, entry)) {
                changes.add(of(Kind.CHANGE, entry));
            } else if (exists(entry) && !exists(old) && !entry.path().isEmpty()) {
                changes.add(of(Kind.ADD, entry));
            }
        }
        for (FileEntry old : before.values()) {
            if (exists(old) && !exists(after.get(old.path())) && !old.path().isEmpty()) {
                changes.add(of(Kind.DELETE, old));
            }
        }
        changes.sort(Comparator.comparing(Change::path, FileEntry::comparePaths));
        return changes;
    }

    private static boolean exists(@Nullable FileEntry entry) {
        return entry != null && entry.kind() != FileEntry.Kind.DELETED;
    }

    private static boolean differ(@Nullable FileEntry old, FileEntry entry) {
        return old == null
                || old.kind() != entry.kind()
                || old.mode() != entry.mode()
                || !old.content().equals(entry.content())
                || !old.formats().equals(entry.formats())
                || (entry.kind() == FileEntry.Kind.FILE && old.modifiedMillis() != entry.modifiedMillis());
    }
}
