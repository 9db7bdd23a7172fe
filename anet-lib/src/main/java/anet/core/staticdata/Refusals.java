package anet.core.staticdata;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** The items that a filter, at either end, keeps from coming over one link. They are not asked for again. */
final class Refusals {
    /** About 24 MiB. Further ones are asked for at each reconciliation, which is daily by then. */
    private static final int MAX_ITEMS = 500_000;

    private Set<Long> hashes = new HashSet<>();

    void add(Item item) {
        if (hashes.size() < MAX_ITEMS) {
            hashes.add(hash(item));
        }
    }

    boolean contains(Item item) {
        return !hashes.isEmpty() && hashes.contains(hash(item));
    }

    int size() {
        return hashes.size();
    }

    /** Returns whether there were any. */
    boolean forget() {
        boolean any = !hashes.isEmpty();
        hashes = new HashSet<>();
        return any;
    }

    private static long hash(Item item) {
        return ByteBuffer.wrap(item.key()).getLong(Long.BYTES);
    }
}
