package anet.transform.compress;

import anet.base.ForwardingInput;
import anet.base.Streams;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.io.input.CloseShieldInputStream;

/**
 * An input stream that decompresses concatenated compressed files (members) as one stream. Zeros at the very end are
 * skipped as tape padding.
 */
final class ConcatenatedInput extends ForwardingInput {
    @FunctionalInterface
    interface Opener {
        /** The next member, which must read no further than its end; an empty stream for one without data. */
        InputStream open(BufferedInputStream in) throws IOException;
    }

    private final BufferedInputStream in;
    private final Opener opener;
    private InputStream member;

    ConcatenatedInput(InputStream source, Opener opener) throws IOException {
        super(source);
        this.in = Streams.buffered(CloseShieldInputStream.wrap(source));
        this.opener = opener;
        this.member = opener.open(in);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = member.read(bytes, offset, length);
        while (count < 0) {
            byte[] next = Streams.peek(in, 1);
            if (next.length == 0 || (next[0] == 0 && Streams.isZeros(in))) {
                return -1;
            }
            if (next[0] == 0) {
                throw new IOException("other data follows its end");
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
