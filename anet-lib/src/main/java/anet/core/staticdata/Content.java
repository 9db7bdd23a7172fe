package anet.core.staticdata;

import anet.crypto.Sha256;
import java.util.HexFormat;

/** A value as a record holds it. */
record Content(long size, String sha256, byte[] body) {
    static Content inline(byte[] value) {
        return new Content(value.length, HexFormat.of().formatHex(Sha256.of(value)), value);
    }
}
