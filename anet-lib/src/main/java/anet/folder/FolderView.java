package anet.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.manifest.FileEntry;
import anet.record.manifest.Manifest;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A release, with the plain records that add to it or override it. A folder without releases has only those. */
final class FolderView {
    /** Stands for the time of a plain record that has none. */
    static final long NO_TIME = Long.MIN_VALUE;

    private static final int MAX_NAME_BYTES = 255;

    /** 0 for none. */
    final long release;

    /** Each folder comes before what it holds. */
    final Map<String, FileEntry> entries = new LinkedHashMap<>();

    /** The paths that have plain records, and the folders that only those need. Of their modes, only the owner's x bit counts. */
    final Set<String> plain = new HashSet<>();

    /** The modes of the release's files that plain records override. */
    final Map<String, Integer> overriddenModes = new HashMap<>();

    /** The paths of plain tombstones. */
    final Set<String> deleted = new HashSet<>();

    /** The plain records that can be no files of this folder, with the reasons. */
    final Map<String, String> refused = new LinkedHashMap<>();

    FolderView(long release, @Nullable Manifest manifest, List<RecordInfo> records) {
        this.release = release;
        if (manifest != null) {
            entries.putAll(manifest.entries());
            entries.values().removeIf(entry -> entry.kind() == FileEntry.Kind.DELETED);
        }
        addFolder("");
        for (RecordInfo record : records) {
            String path = record.name().secondary();
            String problem = record.deleted() ? null : problemWith(path);
            if (record.deleted()) {
                deleted.add(path);
                entries.computeIfPresent(path, (unused, entry) -> entry.kind() == FileEntry.Kind.FOLDER ? entry : null);
            } else if (problem != null) {
                refused.put(path, problem);
            } else {
                addFolder(FileEntry.parentOf(path));
                plain.add(path);
                FileEntry overridden = entries.put(path, entryOf(record));
                if (overridden != null && overridden.kind() == FileEntry.Kind.FILE) {
                    overriddenModes.put(path, overridden.mode());
                }
            }
        }
    }

    static FileEntry entryOf(RecordInfo plain) {
        Attributes attributes = plain.attributes();
        return new FileEntry(
                plain.name().secondary(),
                FileEntry.Kind.FILE,
                attributes.executable() ? 0100 : 0,
                attributes.modified() == null ? NO_TIME : attributes.modified().toEpochMilli(),
                plain.size(),
                plain.sha256(),
                attributes.formats());
    }

    private @Nullable String problemWith(String path) {
        if (!FileEntry.isPlain(path)) {
            return ("/" + path + "/").contains("/../") || path.startsWith("/")
                    ? "it leads outside the folder"
                    : "it is not a plain relative path";
        }
        if (Stream.of(path.split("/", -1)).anyMatch(part -> part.getBytes(UTF_8).length > MAX_NAME_BYTES)) {
            return "a name in it has more than " + MAX_NAME_BYTES + " bytes";
        }
        FileEntry blocker = nonFolderAbove(path);
        return blocker != null
                ? onItsWay(blocker.path(), blocker.kind())
                : isFolder(path) ? "a folder is in its way" : null;
    }

    static String onItsWay(String path, FileEntry.@Nullable Kind kind) {
        return "'" + path + "' on its way is " + (kind == FileEntry.Kind.LINK ? "a symbolic link" : "a file");
    }

    /** The file or link that is where a folder above the path would have to be, if any. */
    private @Nullable FileEntry nonFolderAbove(String path) {
        for (String above = FileEntry.parentOf(path); !above.isEmpty(); above = FileEntry.parentOf(above)) {
            FileEntry entry = entries.get(above);
            if (entry != null) {
                return entry.kind() == FileEntry.Kind.FOLDER ? null : entry;
            }
        }
        return null;
    }

    private void addFolder(String path) {
        if (!entries.containsKey(path)) {
            if (!path.isEmpty()) {
                addFolder(FileEntry.parentOf(path));
            }
            plain.add(path);
            entries.put(path, FileEntry.withoutContent(path, FileEntry.Kind.FOLDER, 0, NO_TIME));
        }
    }

    private boolean isFolder(String path) {
        FileEntry entry = entries.get(path);
        return entry != null && entry.kind() == FileEntry.Kind.FOLDER;
    }

    /** A ".." counts as staying inside only where it leaves a real folder, since after a link it could lead anywhere. */
    boolean leadsOutside(FileEntry link) {
        String at = FileEntry.parentOf(link.path());
        for (String part : link.content().split("/", -1)) {
            if (part.equals("..") && (at.isEmpty() || !isFolder(at))) {
                return true;
            } else if (part.equals("..")) {
                at = FileEntry.parentOf(at);
            } else if (!part.isEmpty() && !part.equals(".")) {
                at = at.isEmpty() ? part : at + "/" + part;
            }
        }
        return link.content().startsWith("/");
    }
}
