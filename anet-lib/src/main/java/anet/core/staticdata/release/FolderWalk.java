package anet.core.staticdata.release;

import anet.core.staticdata.store.FolderIndex;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import anet.record.ReleaseTag;
import anet.record.StaticRecord;
import anet.record.manifest.FileEntry;
import anet.record.manifest.Manifest;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Goes through a release's manifest and the folder's records side by side, a path at a time. */
final class FolderWalk {
    /** One transaction goes through at most this many paths, so that it does not hold up other work. */
    static final int PAGE_PATHS = 20_000;

    private final StoredFolder folder;
    private final ReleaseTag release;
    private final Manifest.@Nullable Reader manifest;
    private final FolderIndex index;
    private @Nullable FileEntry nextEntry;
    private FolderIndex.@Nullable Row nextRow;
    private long nextOffset;
    private long offsetBefore;
    private String pathBefore = "";

    /** The current path, and what the manifest and the store have there. */
    String path = "";

    @Nullable
    FileEntry entry;

    FolderIndex.@Nullable Row row;

    @Nullable
    RecordInfo localChange;

    /** @param cursor empty to begin at the start */
    FolderWalk(
            StoredFolder folder,
            @Nullable StaticRecord manifestRecord,
            ReleaseTag release,
            boolean withLocal,
            byte[] cursor)
            throws IOException {
        this.folder = folder;
        this.release = release;
        if (cursor.length > 0) {
            ByteReader in = new ByteReader(cursor);
            nextOffset = in.varint();
            path = in.text();
        }
        manifest = manifestRecord == null ? null : folder.open(manifestRecord, nextOffset);
        if (manifest != null && nextOffset == 0) {
            manifest.header();
        }
        index = new FolderIndex(
                folder.transaction(),
                folder.clusters(),
                folder.id().service(),
                folder.id().name(),
                withLocal,
                path);
        readEntry();
        nextRow = index.next();
    }

    private void readEntry() throws IOException {
        if (manifest != null) {
            nextOffset = manifest.offset();
            nextEntry = manifest.next();
        }
    }

    /** Moves to the next path, and returns whether there is one. */
    boolean next() throws IOException {
        offsetBefore = nextOffset;
        pathBefore = path;
        int order =
                nextEntry == null ? 1 : nextRow == null ? -1 : FileEntry.comparePaths(nextEntry.path(), nextRow.path());
        entry = order <= 0 ? nextEntry : null;
        row = order >= 0 ? nextRow : null;
        localChange = row == null ? null : index.localChange(row);
        if (entry != null) {
            path = entry.path();
            readEntry();
        }
        if (row != null) {
            path = row.path();
            nextRow = index.next();
        }
        return entry != null || row != null;
    }

    /** Lets a later transaction go on after the current path. It is empty at the end. */
    byte[] cursor() {
        return nextEntry == null && nextRow == null ? new byte[0] : cursor(nextOffset, path);
    }

    /** Lets a later transaction begin with the current path. */
    byte[] cursorBefore() {
        return cursor(offsetBefore, pathBefore);
    }

    private static byte[] cursor(long offset, String after) {
        return new ByteWriter().varint(offset).text(after).toBytes();
    }

    /** The release's file at this path, if it has one. */
    @Nullable
    FileEntry file() {
        return entry != null && entry.kind() == FileEntry.Kind.FILE ? entry : null;
    }

    boolean lacksContent() throws IOException {
        FileEntry file = file();
        return file != null && !(row != null && row.hasContent(file.content())) && !folder.retains(file);
    }

    /** The plain record at this path, if it counts: the release does not list the path, or the record is later. */
    @Nullable
    RecordInfo overriding() {
        return row != null && (entry == null || row.version() > release.release()) ? row.plain() : null;
    }

    boolean isOfLaterRelease() {
        return row != null && row.release().compareTo(release) > 0;
    }

    /** Whether the record must be written or deleted to be as the release has it. */
    boolean isStale() {
        FileEntry file = file();
        if (overriding() != null || isOfLaterRelease()) {
            return false;
        } else if (file == null) {
            return row != null && row.isLive();
        }
        return row == null
                || !Arrays.equals(row.file(), FolderIndex.describe(file.content(), file.size(), file.attributes()));
    }
}
