package anet.module;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A key-value table of a {@link Storage}, valid only while one {@link Storage.Work} runs. Keys are ordered as unsigned
 * bytes.
 */
public interface Table {
    byte @Nullable [] get(byte[] key) throws IOException;

    void put(byte[] key, byte[] value) throws IOException;

    void delete(byte[] key) throws IOException;

    /** The greatest key that is not above {@code key}. */
    byte @Nullable [] floorKey(byte[] key) throws IOException;

    /** Visits the rows from {@code from} up to but without {@code to}, in order. */
    void scan(byte[] from, byte[] to, Visitor visitor) throws IOException;

    /** Like {@link #scan}, but cheaper: the visitor gets empty values. */
    void scanKeys(byte[] from, byte[] to, Visitor visitor) throws IOException;

    /** Receives the rows of a scan. During the scan, the visitor may neither change nor scan the same table. */
    @FunctionalInterface
    interface Visitor {
        /** Returns whether to go on. */
        boolean visit(byte[] key, byte[] value) throws IOException;
    }
}
