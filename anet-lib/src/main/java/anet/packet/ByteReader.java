package anet.packet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * Parses a binary message that {@link ByteWriter} wrote. Every length is checked before memory is allocated for it, and
 * any fault throws {@link MalformedException}. Bytes left at the end are no error, so later versions can add fields to
 * a message.
 */
public final class ByteReader {
    private final byte[] buffer;
    private int position;

    public ByteReader(byte[] buffer) {
        this(buffer, 0);
    }

    public ByteReader(byte[] buffer, int position) {
        this.buffer = buffer;
        this.position = position;
    }

    public int u8() {
        require(1);
        return buffer[position++] & 0xFF;
    }

    public int u16() {
        return (int) fixed(2);
    }

    public int i32() {
        return (int) fixed(4);
    }

    public long i64() {
        return fixed(8);
    }

    public boolean flag() {
        return u8() != 0;
    }

    public long varint() {
        long value = 0;
        for (int shift = 0; shift < 63; shift += 7) {
            int next = u8();
            value |= (long) (next & 0x7F) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new MalformedException("a number is longer than 63 bits");
    }

    /** A varint of at most {@code limit}. */
    public int count(int limit) {
        long count = varint();
        if (count > limit) {
            throw new MalformedException("a length of " + count + " is over its limit of " + limit);
        }
        return (int) count;
    }

    void skip(int length) {
        require(length);
        position += length;
    }

    public byte[] raw(int length) {
        skip(length);
        return Arrays.copyOfRange(buffer, position - length, position);
    }

    public byte[] rest() {
        return raw(remaining());
    }

    /** The rest without a copy, and without consuming it. */
    public ByteBuffer view() {
        return ByteBuffer.wrap(buffer, position, remaining());
    }

    public byte[] bytes() {
        return bytes(Integer.MAX_VALUE);
    }

    public byte[] bytes(int maxBytes) {
        return raw(count(maxBytes));
    }

    public String text() {
        return text(Integer.MAX_VALUE);
    }

    public String text(int maxBytes) {
        byte[] bytes = bytes(maxBytes);
        String text = new String(bytes, UTF_8);
        if (text.indexOf(0xFFFD) >= 0 && !Arrays.equals(text.getBytes(UTF_8), bytes)) {
            throw new MalformedException("a text is not UTF-8");
        }
        return text;
    }

    public <T> List<T> list(int maxMembers, Function<ByteReader, T> readMember) {
        int count = count(maxMembers);
        require(count);
        List<T> members = new ArrayList<>(count);
        for (int index = 0; index < count; index++) {
            members.add(readMember.apply(this));
        }
        return members;
    }

    public int position() {
        return position;
    }

    public int remaining() {
        return buffer.length - position;
    }

    private long fixed(int width) {
        require(width);
        long value = 0;
        for (int index = 0; index < width; index++) {
            value = (value << 8) | (buffer[position++] & 0xFF);
        }
        return value;
    }

    private void require(int length) {
        if (length > remaining()) {
            throw new MalformedException("a message ends " + (length - remaining()) + " bytes early");
        }
    }
}
