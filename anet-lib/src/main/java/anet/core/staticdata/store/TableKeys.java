package anet.core.staticdata.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.util.Arrays;

/**
 * Builds and parses the byte keys of the store's tables. Each text in a key ends with a NUL, which the text cannot
 * contain, so that keys sort in the order of their parts.
 */
public final class TableKeys {
    private TableKeys() {}

    public static byte[] cluster(String name) {
        return text(new ByteWriter(), name).toBytes();
    }

    /** The cluster with whose name a key starts. */
    public static String clusterOf(byte[] key) {
        return new String(key, 0, terminator(key, 0), UTF_8);
    }

    public static byte[] join(byte[] prefix, byte[] rest) {
        return new ByteWriter(prefix.length + rest.length).raw(prefix).raw(rest).toBytes();
    }

    static byte[] after(byte[] prefix, byte[] key) {
        return Arrays.copyOfRange(key, prefix.length, key.length);
    }

    /** An upper bound for every key that consists of {@code prefix} followed by UTF-8 text or an item. */
    static byte[] end(byte[] prefix) {
        return join(prefix, Range.ALL.to());
    }

    /** The least key above {@code key}. */
    public static byte[] next(byte[] key) {
        return Arrays.copyOf(key, key.length + 1);
    }

    static ByteWriter text(ByteWriter out, String text) {
        return out.raw(text.getBytes(UTF_8)).u8(0);
    }

    /** The name's key, without cluster and service; {@code swapped} puts the secondary key first. */
    static byte[] name(RecordName name, boolean swapped) {
        return name(new ByteWriter(), name, swapped).toBytes();
    }

    static ByteWriter name(ByteWriter out, RecordName name, boolean swapped) {
        text(out, swapped ? name.secondary() : name.primary());
        text(out, swapped ? name.primary() : name.secondary());
        VerifyingKey publisher = name.publisher();
        return publisher == null ? out.flag(false) : out.flag(true).raw(publisher.toBytes());
    }

    /** The key of a cluster's record in a table that is ordered by time. */
    static byte[] timed(long millis, String cluster, StaticRecord record) {
        return new ByteWriter()
                .i64(millis)
                .raw(Item.of(record).key())
                .text(cluster)
                .toBytes();
    }

    static byte[] expiry(String cluster, StaticRecord record) {
        return timed(requireNonNull(record.info().expires()).toEpochMilli(), cluster, record);
    }

    static RecordName parseName(byte[] key, int offset, boolean swapped) {
        int firstEnd = terminator(key, offset);
        int secondEnd = terminator(key, firstEnd + 1);
        String first = new String(key, offset, firstEnd - offset, UTF_8);
        String second = new String(key, firstEnd + 1, secondEnd - firstEnd - 1, UTF_8);
        ByteReader rest = new ByteReader(key, secondEnd + 1);
        VerifyingKey publisher = rest.flag() ? new VerifyingKey(rest.raw(VerifyingKey.BYTES)) : null;
        return swapped ? new RecordName(publisher, second, first) : new RecordName(publisher, first, second);
    }

    private static int terminator(byte[] key, int from) {
        int index = from;
        while (key[index] != 0) {
            index++;
        }
        return index;
    }
}
