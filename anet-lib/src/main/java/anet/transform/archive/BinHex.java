package anet.transform.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedStream;
import anet.module.TransformSettings;
import anet.packet.ByteWriter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The {@code binhex} format (BinHex 4.0, RFC 1741). It holds one Macintosh file as text, with a CRC on its header and
 * on each of its two forks.
 */
public final class BinHex extends ArchiveFormat {
    static final String MARK = "(This file must be converted";
    static final String ALPHABET = "!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr";
    /** Announces a run; followed by 0, it stands for itself. */
    static final int RUN = 0x90;

    static final int MAX_NAME_BYTES = 63;
    private static final long MAX_FORK_BYTES = 0xFFFF_FFFFL;
    private static final char[] CRC_TABLE = new char[256];

    static {
        for (int value = 0; value < CRC_TABLE.length; value++) {
            int crc = value << 8;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 0x8000) == 0 ? crc << 1 : crc << 1 ^ 0x1021;
            }
            CRC_TABLE[value] = (char) crc;
        }
    }

    public BinHex() {
        super(
                "HQX4",
                "binhex",
                "Holds one file as Macintosh text (BinHex 4.0).",
                Set.of(Trait.TEXT),
                Map.of(
                        "name",
                        NAME,
                        "type",
                        "the four-character file type (????)",
                        "creator",
                        "the four-character creator (????)"));
    }

    /** CRC-16/XMODEM. */
    static int crc(int crc, int value) {
        return (crc << 8 ^ CRC_TABLE[(crc >>> 8 ^ value) & 0xFF]) & 0xFFFF;
    }

    static Charset macRoman() {
        return Charset.forName("x-MacRoman");
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        String text = SavedStream.head(head);
        return text.lines().anyMatch(line -> line.strip().startsWith(MARK))
                && !Mime.isMultipart(text)
                && text.indexOf(0) < 0;
    }

    @Override
    public Reader newReader(TransformSettings settings, InputStream in) {
        return new BinHexReader(in);
    }

    @Override
    public Writer newWriter(TransformSettings settings, OutputStream out) throws AnetException {
        byte[] codes = new ByteWriter()
                .raw(code(settings, "type"))
                .raw(code(settings, "creator"))
                .toBytes();
        return new Writer() {
            private boolean written;

            @Override
            public void add(Entry entry, InputStream content) throws IOException {
                if (written || entry.kind() != Kind.FILE) {
                    throw onlyOneFile();
                }
                if (entry.size() > MAX_FORK_BYTES) {
                    throw Failure.REFUSED.because("binhex holds less than 4 GiB");
                }
                written = true;
                byte[] name = name(entry.path(), settings);
                byte[] header = new ByteWriter()
                        .u8(name.length)
                        .raw(name)
                        .u8(0)
                        .raw(codes)
                        .u16(0)
                        .i32((int) entry.size())
                        .i32(0)
                        .toBytes();
                new BinHexWriter(out)
                        .write(List.of(new ByteArrayInputStream(header), content, InputStream.nullInputStream()));
            }

            @Override
            public void finish() throws IOException {
                if (!written) {
                    throw onlyOneFile();
                }
                out.close();
            }
        };
    }

    private static AnetException onlyOneFile() {
        return Failure.INVALID.because("binhex holds exactly one file", "put tar first, as in -t tar,binhex");
    }

    /** A Macintosh name may hold a slash but no colon, so the two change places. */
    private static byte[] name(String path, TransformSettings settings) {
        String swapped = Normalizer.normalize(path, Normalizer.Form.NFC).replace(':', '/');
        byte[] all = swapped.getBytes(macRoman());
        byte[] name = Arrays.copyOf(all, Math.min(all.length, MAX_NAME_BYTES));
        if (!new String(name, macRoman()).equals(swapped)) {
            settings.warnings()
                    .accept("binhex cannot hold the name '" + path + "', and has '" + new String(name, macRoman())
                            + "'");
        }
        return name;
    }

    private static byte[] code(TransformSettings settings, String which) throws AnetException {
        String code = settings.text(which, "????");
        if (!code.matches("[ -~]{4}")) {
            throw Failure.INVALID.because(which + " is '" + code + "', not four ASCII characters");
        }
        return code.getBytes(US_ASCII);
    }
}
