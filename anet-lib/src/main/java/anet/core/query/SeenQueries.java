package anet.core.query;

/**
 * The ids of a cluster's recent queries, each with the time to live that it had here. Two open-addressed tables take
 * turns, so an id is remembered while at least {@code capacity} newer ones pass, or until the second {@link #age}.
 */
final class SeenQueries {
    enum Sighting {
        NEW,
        /** Seen before, but this copy came a shorter way and can reach more nodes. */
        FURTHER,
        DUPLICATE
    }

    /** A time to live this high reaches everybody, so higher ones need not be told apart. */
    private static final int FAR = 255;

    private static final class Generation {
        /** Scrambled ids; 0 is a free slot. */
        long[] keys = new long[16];
        /** How far below {@link #FAR} the time to live was. */
        byte[] shortfalls = new byte[16];

        int size;

        int slot(long key) {
            int mask = keys.length - 1;
            int slot = (int) (key >>> 32) & mask;
            while (keys[slot] != 0 && keys[slot] != key) {
                slot = (slot + 1) & mask;
            }
            return slot;
        }

        void add(long key, byte shortfall) {
            if (2 * size == keys.length) {
                grow();
            }
            int slot = slot(key);
            keys[slot] = key;
            shortfalls[slot] = shortfall;
            size++;
        }

        private void grow() {
            long[] oldKeys = keys;
            byte[] oldShortfalls = shortfalls;
            keys = new long[2 * oldKeys.length];
            shortfalls = new byte[keys.length];
            size = 0;
            for (int slot = 0; slot < oldKeys.length; slot++) {
                if (oldKeys[slot] != 0) {
                    add(oldKeys[slot], oldShortfalls[slot]);
                }
            }
        }
    }

    private final int capacity;
    private final long multiplier;
    private Generation young = new Generation();
    private Generation old = new Generation();

    /** @param salt random, so that a peer cannot choose ids that collide */
    SeenQueries(int capacity, long salt) {
        this.capacity = capacity;
        this.multiplier = salt | 1;
    }

    boolean contains(long id) {
        long key = key(id);
        return young.keys[young.slot(key)] != 0 || old.keys[old.slot(key)] != 0;
    }

    Sighting see(long id, int ttl) {
        long key = key(id);
        int shortfall = FAR - Math.min(ttl, FAR);
        Generation generation = young;
        int slot = young.slot(key);
        if (young.keys[slot] == 0) {
            generation = old;
            slot = old.slot(key);
        }
        if (generation.keys[slot] == 0) {
            if (young.size == capacity) {
                age();
            }
            young.add(key, (byte) shortfall);
            return Sighting.NEW;
        }
        if (shortfall >= (generation.shortfalls[slot] & 0xFF)) {
            return Sighting.DUPLICATE;
        }
        generation.shortfalls[slot] = (byte) shortfall;
        return Sighting.FURTHER;
    }

    /** Forgets the older half. */
    void age() {
        old = young;
        young = new Generation();
    }

    private long key(long id) {
        long key = (id ^ (id >>> 32)) * multiplier;
        return key == 0 ? 1 : key;
    }
}
