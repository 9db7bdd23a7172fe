package anet.core.staticdata.release;

import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.NativeEd25519;
import anet.crypto.SigningKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.ReleaseTag;
import anet.record.StaticRecord;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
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
    private static final int BATCH_RECORDS = 500;
    private static final int BATCH_BYTES = 2 << 20;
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

    /** A record that is yet to be signed. */
    record Draft(RecordInfo info, ByteBuffer body) {}

    /** @param cursor where the next batch begins; empty once all is done, or another release is the latest */
    record Batch(List<Draft> drafts, byte[] cursor) {}

    /** Finds the next records that must be written. */
    Batch prepare(StoreTransaction transaction, byte[] cursor) throws IOException {
        StoredFolder folder = new StoredFolder(transaction, clusters, id);
        StaticRecord manifest = manifestIfLatest(folder);
        if (manifest == null) {
            return new Batch(List.of(), new byte[0]);
        }
        FolderWalk walk = new FolderWalk(folder, manifest, release, false, cursor);
        List<Draft> drafts = new ArrayList<>();
        int bytes = 0;
        for (int paths = 0;
                paths < FolderWalk.PAGE_PATHS && drafts.size() < BATCH_RECORDS && bytes < BATCH_BYTES && walk.next();
                paths++) {
            Draft draft = walk.isStale() ? draft(folder, walk) : null;
            if (draft != null) {
                drafts.add(draft);
                bytes += draft.body.remaining();
            }
        }
        return new Batch(drafts, walk.cursor());
    }

    private @Nullable StaticRecord manifestIfLatest(StoredFolder folder) throws IOException {
        StaticRecord manifest = folder.latestManifest();
        return manifest != null
                        && ReleaseTag.of(
                                        manifest.info().version(),
                                        manifest.info().sha256())
                                .equals(release)
                ? manifest
                : null;
    }

    /** The record or tombstone of the current path; null if the content is missing. */
    private @Nullable Draft draft(StoredFolder folder, FolderWalk walk) throws IOException {
        long version = Math.max(release.release(), walk.row == null ? 0 : walk.row.version() + 1);
        RecordName name = id.nameOf(walk.path);
        FileEntry file = walk.file();
        if (file == null) {
            return new Draft(
                    new RecordInfo(id.service(), name, version, 0, NO_VALUE, null, true, false, Attributes.NONE),
                    ByteBuffer.allocate(0));
        }
        StaticRecord content = folder.content(file.path(), file.content());
        return content == null || content.info().size() != file.size()
                ? null
                : new Draft(
                        new RecordInfo(
                                id.service(),
                                name,
                                version,
                                file.size(),
                                file.content(),
                                null,
                                false,
                                false,
                                file.attributes()),
                        content.bodyView());
    }

    /** Runs on a worker. */
    List<StaticRecord> sign(List<Draft> drafts, @Nullable SigningKey key) {
        NativeEd25519.expect(key == null ? 0 : drafts.size());
        return drafts.stream()
                .map(draft -> StaticRecord.of(draft.info, draft.body, key, release))
                .toList();
    }

    /** Stores the records, unless another release has become the latest. */
    void store(StoreTransaction transaction, List<StaticRecord> records) throws IOException {
        if (manifestIfLatest(new StoredFolder(transaction, clusters, id)) == null) {
            return;
        }
        for (StaticRecord record : records) {
            if (transaction.hasValue(ChunkStore.PRIVATE, record)) {
                transaction.storeCounted(clusters, record);
                transaction.retained.unstage(record.info());
            }
        }
    }
}
