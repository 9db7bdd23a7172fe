package anet.core.staticdata.store;

import anet.crypto.Sha256;
import java.util.HexFormat;

/** A value as a record holds it. */
public record ValueContent(long size, String sha256, byte[] body) {
    public static ValueContent inline(byte[] value) {
        return new ValueContent(value.length, HexFormat.of().formatHex(Sha256.of(value)), value);
    }
}
