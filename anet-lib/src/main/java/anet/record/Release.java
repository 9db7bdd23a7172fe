package anet.record;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.time.Instant;

/**
 * One release of a published folder, as its history shows it.
 *
 * @param id a number that is higher for each later release
 * @param files the number of files and links
 * @param bytes the size of the files as they are stored
 */
public record Release(long id, Instant time, long files, long bytes, String message) {
    static final int MAX_MESSAGE_BYTES = 500;

    static Release read(ByteReader in) {
        return new Release(
                in.varint(), Instant.ofEpochMilli(in.i64()), in.varint(), in.varint(), in.text(MAX_MESSAGE_BYTES));
    }

    ByteWriter write(ByteWriter out) {
        return out.varint(id)
                .i64(time.toEpochMilli())
                .varint(files)
                .varint(bytes)
                .text(message);
    }

    Release withId(long given) {
        return new Release(given, time, files, bytes, message);
    }
}
