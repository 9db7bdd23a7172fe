package anet.core.staticdata.sync;

import anet.core.staticdata.store.Item;
import java.nio.ByteBuffer;

/**
 * A compact set of the items that a filter, at either end of one link, keeps from crossing that link. The set is kept
 * so that these items are not requested again.
 */
final class RefusedItems {
    /** A full set takes 8 MiB. Further items are requested again at each reconciliation, which is daily by then. */
    static final int MAX_ITEMS = 500_000;

    private static final int FIRST_SLOTS = 2;

    private final long multiplier;

    /** Open-addressed, and at most half full; 0 is a free slot. */
    private long[] hashes = new long[FIRST_SLOTS];

    private int size;

    /** @param salt random, so that a peer cannot choose items that collide */
    RefusedItems(long salt) {
        this.multiplier = salt | 1;
    }

    void add(Item item) {
        if (size < MAX_ITEMS && !contains(item)) {
            if (2 * size == hashes.length) {
                grow();
            }
            put(hash(item));
            size++;
        }
    }

    boolean contains(Item item) {
        return size > 0 && hashes[slot(hash(item))] != 0;
    }

    int size() {
        return size;
    }

    /** Clears the set, and returns whether it held any items. */
    boolean forget() {
        boolean any = size > 0;
        hashes = new long[FIRST_SLOTS];
        size = 0;
        return any;
    }

    private void grow() {
        long[] old = hashes;
        hashes = new long[2 * old.length];
        for (long hash : old) {
            if (hash != 0) {
                put(hash);
            }
        }
    }

    private void put(long hash) {
        hashes[slot(hash)] = hash;
    }

    private int slot(long hash) {
        int mask = hashes.length - 1;
        int slot = (int) (hash >>> Long.numberOfLeadingZeros(mask));
        while (hashes[slot] != 0 && hashes[slot] != hash) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    /** The hash is odd, so it is never 0, which marks a free slot. */
    private long hash(Item item) {
        return (ByteBuffer.wrap(item.key()).getLong(Long.BYTES) | 1) * multiplier;
    }
}
