package anet.folder;

import anet.base.Streams;
import anet.cli.Input;
import anet.crypto.Sha256;
import anet.crypto.VerifyingKey;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.Service;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The records that hold a published folder: one for each file, under one primary key, with the file's path as the
 * secondary key. They are one publisher's records, or the shared records if {@code publisher} is null.
 */
public record FolderRecords(Service service, @Nullable VerifyingKey publisher, String primary) {
    public RecordName name(String path) {
        return new RecordName(publisher, primary, path);
    }

    public RecordFilter filter() {
        return new RecordFilter(publisher, primary, null, "");
    }

    boolean includes(RecordName name) {
        return Objects.equals(name.publisher(), publisher) && !name.secondary().isEmpty();
    }

    /** Returns the folder's records, keyed by the file's path. */
    public Map<String, RecordInfo> list(boolean withDeleted) throws IOException {
        Map<String, RecordInfo> records = new LinkedHashMap<>();
        service.list(filter(), withDeleted, record -> {
            if (includes(record.name())) {
                records.put(record.name().secondary(), record);
            }
        });
        return records;
    }

    public static String sha256(Path file) throws IOException {
        MessageDigest digest = Sha256.newDigest();
        try (InputStream in = new DigestInputStream(Input.of(file), digest)) {
            Streams.copy(in, OutputStream.nullOutputStream());
        }
        return HexFormat.of().formatHex(digest.digest());
    }
}
