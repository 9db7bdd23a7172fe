package anet.transform.pipeline;

import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.base.Units;
import java.io.IOException;
import java.io.InputStream;

/** Limits the total bytes that are read from any number of decoded streams. A read beyond the limit fails. */
public final class SizeLimit {
    private final long maxBytes;
    private long bytes;

    public SizeLimit(long maxBytes) {
        this.maxBytes = maxBytes;
    }

    public InputStream apply(InputStream in) {
        return new ForwardingInput(in) {
            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int count = source.read(buffer, offset, length);
                bytes += Math.max(0, count);
                if (bytes > maxBytes) {
                    throw Failure.REFUSED.because("the output is over the --max-size of " + Units.formatSize(maxBytes));
                }
                return count;
            }
        };
    }
}
