package anet.transform.archive;

import anet.base.BlockInput;
import anet.base.SavedStream;
import anet.module.Archive;
import anet.packet.ByteReader;
import anet.transform.SingleFormat;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Reads BinHex blocks as archive entries. A block's data fork becomes a file, and its resource fork, if any, becomes
 * NAME.rsrc.
 */
final class BinHexReader implements Archive.Reader {
    private final InputStream in;
    private int bits;
    private int bitCount;
    private int lastValue = -1;
    private int repeats;
    private int forksOpened;
    private String name = "";
    private long resourceBytes;
    private InputStream content = InputStream.nullInputStream();

    BinHexReader(InputStream in) {
        this.in = SavedStream.withLineFeeds(in);
    }

    @Override
    public Archive.@Nullable Entry next() throws IOException {
        content.transferTo(OutputStream.nullOutputStream());
        forksOpened++;
        if (forksOpened == 1) {
            long dataBytes = readHeader();
            content = section("data fork", dataBytes);
            return Archive.Entry.file(name, dataBytes);
        }
        if (forksOpened == 2) {
            content = section("resource fork", resourceBytes);
            return resourceBytes == 0
                    ? next()
                    : new Archive.Entry(name + ".rsrc", Archive.Kind.SIDE_FILE, resourceBytes, -1, null, -1, -1, "");
        }
        for (int next = in.read(); next != ':'; next = in.read()) {
            if (next < 0) {
                throw new EOFException();
            }
        }
        // Several files may follow each other, as binhex writes them.
        if (!findBlock(false)) {
            return null;
        }
        forksOpened = 0;
        return next();
    }

    @Override
    public InputStream content() {
        return content;
    }

    /** Passes over mail headers and other text, up to the colon after the mark; a bare block needs no mark. */
    private boolean findBlock(boolean bareAllowed) throws IOException {
        boolean marked = bareAllowed;
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next >= 0; next = in.read()) {
            if (next == ':' && marked && (line.isEmpty() || line.indexOf(BinHex.MARK) == 0)) {
                bitCount = 0;
                repeats = 0;
                lastValue = -1;
                return true;
            } else if (next == '\n') {
                marked = line.isEmpty() ? marked : line.indexOf(BinHex.MARK) == 0;
                line.setLength(0);
            } else if (line.length() < BinHex.MARK.length() && (next > ' ' || !line.isEmpty())) {
                line.append((char) next);
            }
        }
        return false;
    }

    private long readHeader() throws IOException {
        if (name.isEmpty() && !findBlock(true)) {
            throw new IOException("it has no line '" + BinHex.MARK + " with BinHex 4.0)' with a block after it");
        }
        int nameBytes = expand();
        repeats++;
        ByteReader header = new ByteReader(section("header", nameBytes + 20L).readAllBytes(), 1);
        name = new String(header.raw(nameBytes), BinHex.macRoman()).replace('/', ':');
        name = name.isEmpty() ? "data" : name;
        // A version byte, the type, the creator and the Finder's flags.
        header.raw(11);
        long dataBytes = Integer.toUnsignedLong(header.i32());
        resourceBytes = Integer.toUnsignedLong(header.i32());
        return dataBytes;
    }

    /** The next bytes, whose CRC is checked at their end. */
    private InputStream section(String what, long length) {
        return new BlockInput() {
            private final byte[] block = new byte[8192];
            private long left = length;
            private int crc;

            @Override
            protected @Nullable ByteBuffer nextBlock() throws IOException {
                if (left == 0) {
                    if (crc != (expand() << 8 | expand())) {
                        throw new IOException("the CRC of its " + what + " is wrong");
                    }
                    return null;
                }
                int count = (int) Math.min(left, block.length);
                for (int index = 0; index < count; index++) {
                    block[index] = (byte) expand();
                    crc = BinHex.crc(crc, block[index]);
                }
                left -= count;
                return ByteBuffer.wrap(block, 0, count);
            }
        };
    }

    private int expand() throws IOException {
        while (repeats == 0) {
            int value = unpack();
            int count = value == BinHex.RUN ? unpack() : 0;
            if (count == 0) {
                lastValue = value;
                return value;
            }
            if (lastValue < 0) {
                throw new IOException("it starts with a run");
            }
            repeats = count - 1;
        }
        repeats--;
        return lastValue;
    }

    private int unpack() throws IOException {
        while (bitCount < 8) {
            int character = in.read();
            int value = BinHex.ALPHABET.indexOf(character);
            if (character < 0 || character == ':') {
                throw new EOFException();
            } else if (value >= 0) {
                bits = bits << 6 | value;
                bitCount += 6;
            } else if (character > ' ') {
                throw new IOException(SingleFormat.show(character) + " is not in its alphabet");
            }
        }
        bitCount -= 8;
        return (bits >>> bitCount) & 0xFF;
    }
}
