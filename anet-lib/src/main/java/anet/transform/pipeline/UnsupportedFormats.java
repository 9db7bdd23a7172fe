package anet.transform.pipeline;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Streams;
import java.util.List;

/** Tells by their first bytes the formats that other tools write and that ANet does not read. */
final class UnsupportedFormats {
    /** @param tool what reads it */
    private record Known(String name, String tool, List<String> starts) {
        Known(String name, String tool, String... starts) {
            this(name, tool, List.of(starts));
        }
    }

    private static final List<Known> ALL = List.of(
            new Known("7z", "7z", "7z\274\257\047\034"),
            new Known("rar", "unrar", "Rar!\032\007"),
            new Known("compress (.Z)", "gzip -d", "\037\235"),
            new Known("pack (.z)", "gzip -d", "\037\036"),
            new Known("SCO compress", "gzip -d", "\037\240"),
            new Known("lzip", "lzip -d", "LZIP"),
            new Known("lzop", "lzop -d", "\211LZO"),
            new Known("lrzip", "lrzip -d", "LRZI"),
            new Known("cpio", "bsdtar", "070701", "070702", "070707", "\307\161", "\161\307"),
            new Known("ar, as in a .deb", "bsdtar", "!<arch>\n"),
            new Known("rpm", "bsdtar", "\355\253\356\333"),
            new Known("xar", "bsdtar", "xar!"),
            new Known("cab", "bsdtar", "MSCF\0"),
            new Known("WARC", "bsdtar", "WARC/"),
            new Known("a zip archive in several parts", "zip -s 0", "PK\007\010"),
            new Known("uuencode", "uudecode", "begin 6", "begin 7", "begin-base64 "),
            new Known("OpenPGP", "gpg", "-----BEGIN PGP MESSAGE"));

    private UnsupportedFormats() {}

    /** Throws if data that starts so is in one of them. */
    static void refuse(byte[] head) throws AnetException {
        for (Known format : ALL) {
            if (format.starts.stream().anyMatch(start -> Streams.startsWith(head, start))) {
                throw Failure.FAILED.because(
                        "the data is " + format.name + ", which is not supported", "'" + format.tool + "' reads it");
            }
        }
    }
}
