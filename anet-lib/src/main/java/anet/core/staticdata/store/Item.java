package anet.core.staticdata.store;

import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.StaticRecord;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The key that identifies and orders a record in a cluster's set: the record's version, then its id. Versions are
 * timestamps, so new records sort close together.
 */
public final class Item implements Comparable<Item> {
    public static final int BYTES = Long.BYTES + Sha256.BYTES;

    private final byte[] key;

    public Item(byte[] key) {
        this.key = key;
    }

    public static Item of(StaticRecord record) {
        return new Item(new ByteWriter(BYTES)
                .i64(record.info().version())
                .raw(record.id())
                .toBytes());
    }

    public static List<Item> readAll(ByteReader in, int maxItems) {
        return in.list(maxItems, member -> new Item(member.raw(BYTES)));
    }

    public static ByteWriter writeAll(ByteWriter out, Collection<Item> items) {
        return out.list(items, (member, item) -> member.raw(item.key));
    }

    public long version() {
        return ByteBuffer.wrap(key).getLong();
    }

    public byte[] key() {
        return key;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Item that && Arrays.equals(key, that.key);
    }

    /** Taken from the record id. Items crafted to collide still cost a hash map little, since they are comparable. */
    @Override
    public int hashCode() {
        return ByteBuffer.wrap(key).getInt(Long.BYTES);
    }

    @Override
    public int compareTo(Item other) {
        return Arrays.compareUnsigned(key, other.key);
    }
}
