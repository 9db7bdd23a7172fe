package anet.sim;

import anet.base.Failure;
import anet.module.Storage;
import anet.module.Table;
import anet.storage.Folder;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * An in-memory stand-in for a module's database on a simulated disk. It keeps each table in a sorted map, and rolls
 * back a transaction that fails.
 */
public final class MemoryTables implements Storage.Tables, Folder.Owner {
    private final VirtualFolder folder = new VirtualFolder();
    private final Map<String, NavigableMap<byte[], byte[]>> tables = new HashMap<>();
    private final Deque<Runnable> undo = new ArrayDeque<>();
    /** Makes every change fail. */
    public boolean full;

    public <T> T transaction(Storage.Work<T> work) throws IOException {
        try {
            return work.run(this);
        } catch (IOException | RuntimeException e) {
            undo.forEach(Runnable::run);
            throw e;
        } finally {
            undo.clear();
        }
    }

    @Override
    public VirtualFolder folder() {
        return folder;
    }

    public NavigableMap<byte[], byte[]> rows(String name) {
        return tables.computeIfAbsent(name, unused -> new TreeMap<>(Arrays::compareUnsigned));
    }

    @Override
    public void check() {}

    @Override
    public Table get(String name) {
        NavigableMap<byte[], byte[]> rows = rows(name);
        return new Table() {
            @Override
            public byte[] get(byte[] key) {
                return rows.get(key);
            }

            @Override
            public void put(byte[] key, byte[] value) throws IOException {
                if (full) {
                    throw Failure.FAILED.because("the disk is full");
                }
                remember(key, rows.put(key, value));
            }

            @Override
            public void delete(byte[] key) {
                remember(key, rows.remove(key));
            }

            private void remember(byte[] key, byte[] before) {
                undo.push(() -> rows.compute(key, (unused, current) -> before));
            }

            @Override
            public byte[] floorKey(byte[] key) {
                return rows.floorKey(key);
            }

            @Override
            public void scan(byte[] from, byte[] to, Visitor visitor) throws IOException {
                for (Map.Entry<byte[], byte[]> row : rows.tailMap(from).entrySet()) {
                    if (Arrays.compareUnsigned(row.getKey(), to) >= 0 || !visitor.visit(row.getKey(), row.getValue())) {
                        return;
                    }
                }
            }

            @Override
            public void scanKeys(byte[] from, byte[] to, Visitor visitor) throws IOException {
                scan(from, to, (key, value) -> visitor.visit(key, new byte[0]));
            }
        };
    }
}
