package anet.packet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;

/** A growing buffer that builds a big-endian binary message. {@link ByteReader} has the inverse of each method. */
public final class ByteWriter {
    private static final int MAX_REUSED_BYTES = 64 << 10;

    private byte[] buffer;
    private int size;

    public ByteWriter() {
        this(128);
    }

    public ByteWriter(int expectedBytes) {
        buffer = new byte[expectedBytes];
    }

    public ByteWriter u8(int value) {
        reserve(1);
        buffer[size++] = (byte) value;
        return this;
    }

    public ByteWriter u16(int value) {
        return fixed(value, 2);
    }

    public ByteWriter i32(int value) {
        return fixed(value, 4);
    }

    public ByteWriter i64(long value) {
        return fixed(value, 8);
    }

    public ByteWriter flag(boolean value) {
        return u8(value ? 1 : 0);
    }

    /** A number that is not negative, seven bits to a byte, lowest first (LEB128). */
    public ByteWriter varint(long value) {
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            u8((int) (rest & 0x7F) | 0x80);
            rest >>>= 7;
        }
        return u8((int) rest);
    }

    static int varintBytes(int value) {
        return (Integer.SIZE - Integer.numberOfLeadingZeros(value | 1) + 6) / 7;
    }

    public ByteWriter raw(byte[] bytes) {
        return raw(bytes, 0, bytes.length);
    }

    public ByteWriter raw(byte[] bytes, int offset, int length) {
        reserve(length);
        System.arraycopy(bytes, offset, buffer, size, length);
        size += length;
        return this;
    }

    /** Writes the buffer's remaining bytes, without consuming them. */
    public ByteWriter raw(ByteBuffer bytes) {
        reserve(bytes.remaining());
        bytes.get(bytes.position(), buffer, size, bytes.remaining());
        size += bytes.remaining();
        return this;
    }

    /** Writes the length as a varint, then the bytes. */
    public ByteWriter bytes(byte[] bytes) {
        return varint(bytes.length).raw(bytes);
    }

    public ByteWriter text(String text) {
        return bytes(text.getBytes(UTF_8));
    }

    /** Writes the count as a varint, then each member. */
    public <T> ByteWriter list(Collection<T> members, BiConsumer<ByteWriter, T> writeMember) {
        varint(members.size());
        for (T member : members) {
            writeMember.accept(this, member);
        }
        return this;
    }

    public int size() {
        return size;
    }

    /** Overwrites four bytes that were written before. */
    public ByteWriter setI32(int at, int value) {
        int end = size;
        size = at;
        i32(value);
        size = end;
        return this;
    }

    /** The bytes from {@code start} on, to be changed in place before the next write. */
    public ByteBuffer since(int start) {
        return ByteBuffer.wrap(buffer, start, size - start);
    }

    /**
     * Returns what was written, valid until the next write, and empties the writer. The buffer is reused unless it is
     * large.
     */
    public ByteBuffer drain() {
        ByteBuffer written = ByteBuffer.wrap(buffer, 0, size);
        buffer = buffer.length > MAX_REUSED_BYTES ? new byte[0] : buffer;
        size = 0;
        return written;
    }

    public byte[] toBytes() {
        return size == buffer.length ? buffer : Arrays.copyOf(buffer, size);
    }

    private ByteWriter fixed(long value, int width) {
        reserve(width);
        for (int shift = 8 * (width - 1); shift >= 0; shift -= 8) {
            buffer[size++] = (byte) (value >>> shift);
        }
        return this;
    }

    /** Makes room for that many more bytes, so that many writes need not grow the buffer step by step. */
    public void reserve(int more) {
        if (size + more > buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.max(size + more, buffer.length * 2));
        }
    }
}
