package anet.folder.local;

import anet.base.file.PrivateFiles;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/**
 * What a publish or a mirror last saw of each path, so that it need not read an unchanged file. It is a file in the home.
 * A damaged one counts as empty.
 */
public final class StampCache {
    private static final int FORMAT = 1;

    /**
     * @param stored the hash of the file's value as it is stored; for a link, its target
     * @param plain the hash of the file itself
     * @param ours whether the mirror wrote it, rather than found it there
     */
    public record Entry(FileStamp stamp, String stored, String plain, boolean ours) {}

    public final Map<String, Entry> entries = new HashMap<>();

    /** What else the owner wants to remember. */
    private final Map<String, String> notes = new TreeMap<>();

    private final Path file;
    private boolean changed;

    public StampCache(Path file) throws IOException {
        this.file = file;
        byte[] bytes = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
        try {
            ByteReader in = new ByteReader(bytes);
            if (in.u8() == FORMAT && in.i32() == checksum(bytes, in.position())) {
                in.list(bytes.length, note -> notes.put(note.text(), note.text()));
                while (in.remaining() > 0) {
                    String path = in.text();
                    FileStamp stamp = FileStamp.read(in);
                    String stored = in.text();
                    entries.put(path, new Entry(stamp, stored, in.flag() ? in.text() : stored, in.flag()));
                }
            }
        } catch (MalformedException emptyOrDamaged) {
            entries.clear();
        }
    }

    private static int checksum(byte[] bytes, int from) {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes, from, bytes.length - from);
        return (int) checksum.getValue();
    }

    public void put(String path, Entry entry) {
        entries.put(path, entry);
        changed = true;
    }

    public void remove(String path) {
        changed |= entries.remove(path) != null;
    }

    public void note(String name, Object value) {
        changed |= !value.toString().equals(notes.put(name, value.toString()));
    }

    public String noted(String name) {
        return notes.getOrDefault(name, "");
    }

    public void save() throws IOException {
        if (changed) {
            ByteWriter out = new ByteWriter(200 * entries.size()).u8(FORMAT).i32(0);
            int start = out.size();
            out.list(
                    notes.entrySet(),
                    (member, note) -> member.text(note.getKey()).text(note.getValue()));
            for (Map.Entry<String, Entry> row : entries.entrySet()) {
                Entry entry = row.getValue();
                boolean transformed = !entry.plain.equals(entry.stored);
                entry.stamp.write(out.text(row.getKey())).text(entry.stored).flag(transformed);
                (transformed ? out.text(entry.plain) : out).flag(entry.ours);
            }
            byte[] bytes = out.toBytes();
            ByteBuffer.wrap(bytes).putInt(1, checksum(bytes, start));
            PrivateFiles.replace(file, bytes);
            changed = false;
        }
    }
}
