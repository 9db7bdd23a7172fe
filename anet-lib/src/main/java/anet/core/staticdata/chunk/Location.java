package anet.core.staticdata.chunk;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * Where a data chunk's bytes lie. A pack file is nothing but such bytes, one chunk after another.
 *
 * @param pack the pack file's number, which is random
 * @param checksum the CRC-32C of the bytes, by which every read notices damage at far less cost than by their hash
 */
public record Location(long pack, int offset, int checksum) {
    private static final Pattern FILE_NAME = Pattern.compile("[0-9a-f]{16}");

    public static String fileName(long pack) {
        return HexFormat.of().toHexDigits(pack);
    }

    /** The numbers of those files that are packs. */
    public static List<Long> packsAmong(List<String> fileNames) {
        return fileNames.stream()
                .filter(FILE_NAME.asMatchPredicate())
                .map(HexFormat::fromHexDigitsToLong)
                .toList();
    }

    public static int checksumOf(ByteBuffer content) {
        CRC32C checksum = new CRC32C();
        checksum.update(content.duplicate());
        return (int) checksum.getValue();
    }
}
