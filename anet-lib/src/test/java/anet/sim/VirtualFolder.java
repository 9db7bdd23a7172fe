package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.storage.Folder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/** The pack files on a simulated disk. A power cut may lose or garble whatever was not synced. */
public final class VirtualFolder implements Folder {
    private static final class File {
        byte[] bytes = {};
        int size;
        int syncedSize;
        boolean nameSynced;
    }

    private final Map<String, File> files = new TreeMap<>();

    /** The files whose deletion has not been synced. */
    private final Map<String, File> deleted = new TreeMap<>();

    public long capacityBytes = Long.MAX_VALUE;
    public long writtenBytes;

    /** Makes every sync fail. */
    public boolean failsToSync;

    public long usedBytes() {
        return files.values().stream().mapToLong(file -> file.size).sum();
    }

    /** The file's own bytes, for a test to damage. */
    public ByteBuffer content(String name) {
        return ByteBuffer.wrap(files.get(name).bytes, 0, files.get(name).size);
    }

    /** Any part of what was not synced is lost; the rest may be zeros, as a file system can write a size before the data. */
    void cutPower(RandomGenerator random) {
        deleted.forEach(
                (name, file) -> files.compute(name, (unused, current) -> random.nextBoolean() ? file : current));
        files.values().removeIf(file -> !file.nameSynced && random.nextBoolean());
        for (File file : files.values()) {
            file.size = random.nextInt(file.syncedSize, file.size + 1);
            Arrays.fill(file.bytes, random.nextInt(file.syncedSize, file.size + 1), file.bytes.length, (byte) 0);
            file.syncedSize = file.size;
        }
        syncNames();
    }

    @Override
    public List<String> names() {
        return List.copyOf(files.keySet());
    }

    @Override
    public long size(String name) {
        return files.containsKey(name) ? files.get(name).size : 0;
    }

    private File existing(String name) throws IOException {
        if (!files.containsKey(name)) {
            throw new NoSuchFileException(name);
        }
        return files.get(name);
    }

    @Override
    public ByteBuffer read(String name, long offset, int length) throws IOException {
        File file = existing(name);
        int from = (int) Math.min(offset, file.size);
        return ByteBuffer.wrap(file.bytes).slice(from, Math.min(length, file.size - from));
    }

    @Override
    public void write(String name, List<ByteBuffer> contents, long offset) throws IOException {
        long at = offset;
        for (ByteBuffer content : contents) {
            write(name, content.duplicate(), at);
            at += content.remaining();
        }
    }

    private void write(String name, ByteBuffer content, long offset) throws IOException {
        requireRoom(content.remaining());
        File file = files.computeIfAbsent(name, unused -> new File());
        assertThat(offset).as("where a pack is written to").isEqualTo(file.size);
        file.size += content.remaining();
        writtenBytes += content.remaining();
        if (file.size > file.bytes.length) {
            file.bytes = Arrays.copyOf(file.bytes, file.size * 3 / 2);
        }
        content.get(file.bytes, (int) offset, content.remaining());
    }

    @Override
    public void sync(String name) throws IOException {
        if (failsToSync) {
            throw new IOException("Input/output error");
        }
        File file = existing(name);
        file.syncedSize = file.size;
    }

    @Override
    public void syncNames() {
        files.values().forEach(file -> file.nameSynced = true);
        deleted.clear();
    }

    @Override
    public void truncate(String name, long size) throws IOException {
        if (size > 0) {
            File file = existing(name);
            file.size = (int) size;
            file.syncedSize = Math.min(file.syncedSize, file.size);
        } else if (files.containsKey(name)) {
            deleted.put(name, files.remove(name));
        }
    }

    @Override
    public void requireRoom(long bytes) throws IOException {
        if (bytes > capacityBytes - usedBytes()) {
            throw Failure.FAILED.because("the disk is full");
        }
    }
}
