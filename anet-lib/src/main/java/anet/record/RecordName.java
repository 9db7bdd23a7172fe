package anet.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a record within a service, by a primary key, a secondary key and, if the record is signed, its publisher.
 *
 * @param publisher the key that signs the record, or null for a shared (unsigned) record
 * @param secondary may be empty
 */
public record RecordName(@Nullable VerifyingKey publisher, String primary, String secondary) {
    public static final int MAX_KEY_BYTES = 1024;

    public static RecordName shared(String primary, String secondary) {
        return new RecordName(null, primary, secondary);
    }

    public static RecordName read(ByteReader in) {
        return new RecordName(readPublisher(in), in.text(), in.text());
    }

    public ByteWriter write(ByteWriter out) {
        return writePublisher(out, publisher).text(primary).text(secondary);
    }

    static @Nullable VerifyingKey readPublisher(ByteReader in) {
        return in.flag() ? new VerifyingKey(in.raw(VerifyingKey.BYTES)) : null;
    }

    static ByteWriter writePublisher(ByteWriter out, @Nullable VerifyingKey publisher) {
        return publisher == null ? out.flag(false) : out.flag(true).raw(publisher.toBytes());
    }

    /** Throws unless the primary and secondary keys are valid for a record. */
    public void check() throws AnetException {
        if (primary.isEmpty()) {
            throw Failure.INVALID.because("the primary key is empty");
        }
        checkKey("primary", primary);
        checkKey("secondary", secondary);
    }

    static void checkKey(String which, String key) throws AnetException {
        if (!SafeText.isUnicode(key) || key.indexOf(0) >= 0) {
            throw Failure.INVALID.because("the " + which + " key '" + key + "' is not UTF-8 text without NUL");
        }
        int bytes = key.getBytes(UTF_8).length;
        if (bytes > MAX_KEY_BYTES) {
            throw Failure.REFUSED.because(
                    "the " + which + " key has " + bytes + " bytes, over the limit of " + MAX_KEY_BYTES);
        }
    }

    @Override
    public String toString() {
        return "'" + primary + "'" + (secondary.isEmpty() ? "" : " '" + secondary + "'")
                + (publisher == null ? "" : " of " + publisher);
    }
}
