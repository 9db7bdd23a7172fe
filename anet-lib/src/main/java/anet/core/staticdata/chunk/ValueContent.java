package anet.core.staticdata.chunk;

import anet.crypto.Sha256;
import java.util.HexFormat;

/**
 * What a record needs to know of its value: the size, the hash and the record's body. The body is the value itself if
 * it is small, and otherwise the list of its index chunks.
 */
public record ValueContent(long size, String sha256, byte[] body) {
    public static ValueContent inline(byte[] value) {
        return new ValueContent(value.length, HexFormat.of().formatHex(Sha256.of(value)), value);
    }
}
