package anet.core.query;

import anet.packet.Bundle;

/**
 * Remembers the ids of a cluster's recent queries, to detect duplicates, each with the time to live that it had here.
 * Ids that could belong to one bundle share an entry. There are two open-addressed tables, a young and an old, so an id
 * is remembered while at least {@code capacity} newer ids pass, or until the second {@link #age}.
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
        /** The scrambled part of an id that a bundle's queries have in common; 0 is a free slot. */
        long[] keys = new long[16];

        /** A bit for each of those ids. */
        int[] members = new int[16];

        /** How far below {@link #FAR} the time to live was. Queries that do not go far are never bundled. */
        byte[] shortfalls = new byte[16];

        int entries;
        int queries;

        int slot(long key) {
            int mask = keys.length - 1;
            int slot = (int) (key >>> 32) & mask;
            while (keys[slot] != 0 && keys[slot] != key) {
                slot = (slot + 1) & mask;
            }
            return slot;
        }

        int membersOf(long key) {
            int slot = slot(key);
            return keys[slot] == 0 ? 0 : members[slot];
        }

        void add(long key, int bits, byte shortfall) {
            if (2 * entries == keys.length) {
                grow();
            }
            int slot = slot(key);
            entries += keys[slot] == 0 ? 1 : 0;
            keys[slot] = key;
            members[slot] |= bits;
            shortfalls[slot] = shortfall;
        }

        private void grow() {
            long[] oldKeys = keys;
            int[] oldMembers = members;
            byte[] oldShortfalls = shortfalls;
            keys = new long[2 * oldKeys.length];
            members = new int[keys.length];
            shortfalls = new byte[keys.length];
            entries = 0;
            for (int slot = 0; slot < oldKeys.length; slot++) {
                if (oldKeys[slot] != 0) {
                    add(oldKeys[slot], oldMembers[slot], oldShortfalls[slot]);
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

    /** How many of the {@code count} ids from this one have been seen. */
    int known(long id, int count) {
        long key = key(id);
        return Integer.bitCount((young.membersOf(key) | old.membersOf(key)) & bits(id, count));
    }

    /** Records {@code count} ids from {@code id} as seen. Either all of them must be known already, or none. */
    Sighting see(long id, int count, int ttl) {
        long key = key(id);
        int bits = bits(id, count);
        int shortfall = FAR - Math.min(ttl, FAR);
        Generation generation = (young.membersOf(key) & bits) != 0 ? young : old;
        if ((generation.membersOf(key) & bits) == 0) {
            if (young.queries >= capacity) {
                age();
            }
            young.add(key, bits, (byte) shortfall);
            young.queries += count;
            return Sighting.NEW;
        }
        int slot = generation.slot(key);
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

    private static int bits(long id, int count) {
        return (int) (((1L << count) - 1) << (id & (Bundle.MAX_QUERIES - 1)));
    }

    /** The table key that the ids of one bundle share. It is odd, so never 0. */
    private long key(long id) {
        long common = id | (Bundle.MAX_QUERIES - 1);
        return (common ^ (common >>> 32 << 1)) * multiplier;
    }
}
