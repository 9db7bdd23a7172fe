package anet.transform.compress;

import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.base.Streams;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Predicate;
import org.apache.commons.io.input.CloseShieldInputStream;

/**
 * An input stream that decompresses concatenated compressed files (members) as one stream. Zeros at the very end are
 * skipped as tape padding.
 */
final class ConcatenatedInput extends ForwardingInput {
    /** Enough to recognise the start of a member in any of the formats. */
    private static final int START_BYTES = 8;

    @FunctionalInterface
    interface Opener {
        /** The next member, which must read no further than its end; an empty stream for one without data. */
        InputStream open(BufferedInputStream in) throws IOException;
    }

    private final BufferedInputStream in;
    private final String format;
    private final Predicate<byte[]> startsMember;
    private final Opener opener;
    private InputStream member;

    ConcatenatedInput(InputStream source, String format, Predicate<byte[]> startsMember, Opener opener)
            throws IOException {
        super(source);
        this.in = Streams.buffered(CloseShieldInputStream.wrap(source));
        this.format = format;
        this.startsMember = startsMember;
        this.opener = opener;
        this.member = opener.open(in);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = member.read(bytes, offset, length);
        while (count < 0) {
            byte[] next = Streams.peek(in, START_BYTES);
            if (!startsMember.test(next)) {
                if (Streams.isZeros(in)) {
                    return -1;
                }
                throw Failure.FAILED.because("other data follows the end of the " + format
                        + " data: something was appended, or the start of a further part is damaged");
            }
            member = opener.open(in);
            count = member.read(bytes, offset, length);
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        member.close();
    }
}
