package anet.command;

import anet.base.AnetException;
import anet.base.Failure;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.List;

/**
 * The command that floods each payload as one query, in order. The reply comes when the node has taken all the queries.
 *
 * @param hops how many links the queries may cross, or {@link #EVERYWHERE}
 */
public record SendQueries(Target target, int hops, List<byte[]> payloads) implements ServiceCommand {
    public static final int MAX_QUERY_BYTES = 64 << 10;
    public static final int MAX_HOPS = 250;
    public static final int EVERYWHERE = 255;
    public static final int MAX_PAYLOADS = 4096;
    static final int CODE = 16;

    static SendQueries read(ByteReader in) {
        return new SendQueries(Target.read(in), in.u8(), in.list(MAX_PAYLOADS, ByteReader::bytes));
    }

    /** Throws unless the command is within the limits. */
    public void check() throws AnetException {
        if (hops < 0 || (hops > MAX_HOPS && hops != EVERYWHERE)) {
            throw Failure.INVALID.because("a time to live of " + hops + " is not between 0 and " + MAX_HOPS);
        }
        for (byte[] payload : payloads) {
            if (payload.length > MAX_QUERY_BYTES) {
                throw tooLarge();
            }
        }
    }

    public static AnetException tooLarge() {
        return Failure.REFUSED.because(
                "the query is over the limit of " + MAX_QUERY_BYTES + " bytes (64 KiB)",
                "store larger data with 'anetctl static put'");
    }

    @Override
    public int code() {
        return CODE;
    }

    @Override
    public void write(ByteWriter out) {
        target.write(out).u8(hops).list(payloads, ByteWriter::bytes);
    }
}
