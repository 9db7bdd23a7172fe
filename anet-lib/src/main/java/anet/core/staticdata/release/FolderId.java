package anet.core.staticdata.release;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordName;
import anet.record.manifest.Manifest;

/** Names a published folder. The secondary key of {@code name} is empty. */
record FolderId(int service, RecordName name) {
    /** The folder of a file's or a manifest's record. */
    static FolderId of(int service, RecordName inFolder) {
        return new FolderId(service, Manifest.folderOf(inFolder));
    }

    static FolderId read(ByteReader in) {
        return new FolderId(in.u16(), RecordName.read(in));
    }

    byte[] toBytes() {
        return name.write(new ByteWriter().u16(service)).toBytes();
    }

    /** The name of a file's record, or for an empty path that of the manifest. */
    RecordName nameOf(String path) {
        return path.isEmpty() ? Manifest.nameOf(name) : new RecordName(name.publisher(), name.primary(), path);
    }
}
