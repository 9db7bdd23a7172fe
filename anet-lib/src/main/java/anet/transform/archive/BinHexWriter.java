package anet.transform.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.packet.ByteWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/**
 * Encodes a BinHex block in three steps: it adds a CRC after each section, run-length encodes the bytes, and writes
 * each six bits as a character.
 */
final class BinHexWriter {
    private static final int COLUMNS = 64;
    private static final int MAX_RUN = 255;

    private final OutputStream out;
    private ByteWriter text = new ByteWriter();
    private int column;
    private int bits;
    private int bitCount;
    private int runValue;
    private int runLength;

    BinHexWriter(OutputStream out) {
        this.out = out;
    }

    /** @param sections the header, the data fork and the resource fork */
    void write(List<InputStream> sections) throws IOException {
        text.raw((BinHex.MARK + " with BinHex 4.0)\n").getBytes(US_ASCII));
        character(':');
        byte[] buffer = new byte[8192];
        for (InputStream section : sections) {
            int crc = 0;
            for (int count = section.read(buffer); count >= 0; count = section.read(buffer)) {
                for (int index = 0; index < count; index++) {
                    crc = BinHex.crc(crc, buffer[index]);
                    add(buffer[index] & 0xFF);
                }
                out.write(text.toBytes());
                text = new ByteWriter(2 * buffer.length);
            }
            add(crc >>> 8);
            add(crc & 0xFF);
        }
        endRun();
        if (bitCount > 0) {
            character(BinHex.ALPHABET.charAt((bits << (6 - bitCount)) & 63));
        }
        // The closing colon is never on a line of its own, which old decoders stumble over.
        out.write(text.u8(':').u8('\n').toBytes());
    }

    /** Decoders disagree about runs of the run marker itself, so none are written. */
    private void add(int value) {
        if (value != runValue || runLength == MAX_RUN || value == BinHex.RUN) {
            endRun();
            runValue = value;
        }
        runLength++;
    }

    private void endRun() {
        for (int copy = 0; copy < (runLength > 3 ? 1 : runLength); copy++) {
            pack(runValue);
            if (runValue == BinHex.RUN) {
                pack(0);
            }
        }
        if (runLength > 3) {
            pack(BinHex.RUN);
            pack(runLength);
        }
        runLength = 0;
    }

    private void pack(int value) {
        bits = bits << 8 | value;
        for (bitCount += 8; bitCount >= 6; bitCount -= 6) {
            character(BinHex.ALPHABET.charAt((bits >>> (bitCount - 6)) & 63));
        }
    }

    private void character(char character) {
        if (column++ == COLUMNS) {
            text.u8('\n');
            column = 1;
        }
        text.u8(character);
    }
}
