package anet.config.key;

import anet.crypto.SigningKey;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Remembers the keys of a {@link KeyRing} while their files stay the same, since loading one costs more than signing. */
public final class KeyCache {
    private record Entry(FileTime modified, @Nullable Object inode, SigningKey key) {}

    private final KeyRing ring;
    private final Map<String, Entry> entries = new HashMap<>();

    public KeyCache(KeyRing ring) {
        this.ring = ring;
    }

    public SigningKey get(String name) throws IOException {
        BasicFileAttributes file;
        try {
            file = Files.readAttributes(ring.file(name), BasicFileAttributes.class);
        } catch (FileSystemException e) {
            entries.remove(name);
            return ring.get(name);
        }
        Entry entry = entries.get(name);
        if (entry == null
                || !entry.modified.equals(file.lastModifiedTime())
                || !Objects.equals(entry.inode, file.fileKey())) {
            entry = new Entry(file.lastModifiedTime(), file.fileKey(), ring.get(name));
            entries.put(name, entry);
        }
        return entry.key;
    }
}
