package anet.core.staticdata.release;

import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.SigningKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.ReleaseTag;
import anet.record.StaticRecord;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes the records under a folder's paths equal to a release that this node has published. It can be repeated at any
 * time. So it also finishes a publish that a crash has interrupted, and undoes what a concurrent publish wrote if that
 * one has lost.
 *
 * @param keyName the home's key that signs the records, or empty
 * @param clusters where the records go
 */
record Checkout(FolderId id, ReleaseTag release, String keyName, List<String> clusters) {
    private static final int BATCH_RECORDS = 1000;
    private static final int BATCH_BYTES = 4 << 20;
    private static final String NO_VALUE = ValueContent.inline(new byte[0]).sha256();

    static Checkout read(byte[] key, byte[] row) {
        ByteReader in = new ByteReader(row);
        return new Checkout(
                FolderId.read(new ByteReader(key)),
                ReleaseTag.read(in),
                in.text(),
                in.list(Integer.MAX_VALUE, ByteReader::text));
    }

    void save(StoreTransaction transaction) throws IOException {
        transaction
                .table(StoreTransaction.PUBLISHED)
                .put(
                        id.toBytes(),
                        release.write(new ByteWriter())
                                .text(keyName)
                                .list(clusters, ByteWriter::text)
                                .toBytes());
    }

    /** Whether a record that has come may undo a part of this checkout. */
    boolean isDisturbedBy(StaticRecord record) {
        return record.release().isNone()
                ? record.info().version() <= release.release()
                : record.release().compareTo(release) < 0;
    }

    /** Writes one batch, and returns where the next begins: nowhere once all is done, or another release is the latest. */
    byte[] run(StoreTransaction transaction, @Nullable SigningKey key, byte[] cursor) throws IOException {
        StoredFolder folder = new StoredFolder(transaction, clusters, id);
        StaticRecord manifest = folder.latestManifest();
        if (manifest == null
                || !ReleaseTag.of(manifest.info().version(), manifest.info().sha256())
                        .equals(release)) {
            return new byte[0];
        }
        FolderWalk walk = new FolderWalk(folder, manifest, release, false, cursor);
        int records = 0;
        int bytes = 0;
        for (int paths = 0;
                paths < FolderWalk.PAGE_PATHS && records < BATCH_RECORDS && bytes < BATCH_BYTES && walk.next();
                paths++) {
            if (walk.isStale()) {
                bytes += write(folder, walk, key);
                records++;
            }
        }
        return walk.cursor();
    }

    /** Writes the record or tombstone of the current path, unless the content is missing. Returns the body's size. */
    private int write(StoredFolder folder, FolderWalk walk, @Nullable SigningKey key) throws IOException {
        FileEntry file = walk.file();
        StaticRecord content = file == null ? null : folder.content(file.path(), file.content());
        if (file != null && (content == null || content.info().size() != file.size())) {
            return 0;
        }
        long version = Math.max(release.release(), walk.row == null ? 0 : walk.row.version() + 1);
        RecordInfo info = file == null
                ? new RecordInfo(
                        id.service(), id.nameOf(walk.path), version, 0, NO_VALUE, null, true, false, Attributes.NONE)
                : new RecordInfo(
                        id.service(),
                        id.nameOf(walk.path),
                        version,
                        file.size(),
                        file.content(),
                        null,
                        false,
                        false,
                        file.attributes());
        byte[] body = content == null ? new byte[0] : content.body();
        folder.transaction().storeCounted(clusters, StaticRecord.of(info, body, key, release));
        folder.transaction().retained.unstage(info);
        return body.length;
    }
}
