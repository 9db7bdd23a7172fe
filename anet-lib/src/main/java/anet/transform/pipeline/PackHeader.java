package anet.transform.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.Failure;
import anet.base.SavedStream;
import anet.base.Streams;
import anet.loader.Formats;
import anet.packet.FormatTag;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Reads and writes the first line of packed data, which names its formats so that a decoder need not be told them:
 * {@code ANETPACK1 TAR_ ZSTD}, with the tags in encoding order.
 */
final class PackHeader {
    private static final String START = "ANETPACK";
    private static final int MAX_BYTES = 512;
    private static final Pattern LINE =
            Pattern.compile("\\s*" + START + "1((?: [!-~]{4})+)[ \\t]*(?:\\r\\n|\\n|\\r|\\z)");

    private PackHeader() {}

    static byte[] write(Pipeline pipeline) {
        return pipeline.tags().stream()
                .map(FormatTag::toString)
                .collect(Collectors.joining(" ", START + "1 ", "\n"))
                .getBytes(US_ASCII);
    }

    /**
     * Whether the data starts with a header, even if it was saved again as text, with a byte-order mark or in UTF-16.
     */
    static boolean isPresent(BufferedInputStream in) throws IOException {
        return SavedStream.head(Streams.peek(in, MAX_BYTES)).matches("(?s)\\s*" + START + "\\d+[ \\r\\n].*");
    }

    /** @param in a stream from {@link SavedStream#open} */
    static Pipeline read(BufferedInputStream in, Formats formats) throws IOException {
        String head = new String(Streams.peek(in, MAX_BYTES), ISO_8859_1);
        if (!head.stripLeading().startsWith(START + "1 ")) {
            throw Failure.FAILED.because("the header is from a newer version of ANet, or damaged");
        }
        Matcher line = LINE.matcher(head);
        if (!line.lookingAt() || !(line.group().endsWith("\n") || line.group().endsWith("\r"))) {
            throw Failure.FAILED.because("the header is damaged or cut short");
        }
        in.skipNBytes(line.end());
        return Pipeline.ofTags(
                Arrays.stream(line.group(1).strip().split(" ", -1))
                        .map(FormatTag::of)
                        .toList(),
                formats);
    }
}
