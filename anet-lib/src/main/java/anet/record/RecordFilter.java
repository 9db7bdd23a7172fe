package anet.record;

import anet.base.AnetException;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Selects records of a service by publisher and keys, for a listing or a watch. A null component matches anything.
 *
 * @param prefix the start of the primary key
 */
public record RecordFilter(
        @Nullable VerifyingKey publisher,
        @Nullable String primary,
        @Nullable String secondary,
        String prefix) {
    public static final RecordFilter ALL = new RecordFilter(null, null, null, "");

    public static RecordFilter read(ByteReader in) {
        return new RecordFilter(
                RecordName.readPublisher(in), in.flag() ? in.text() : null, in.flag() ? in.text() : null, in.text());
    }

    public ByteWriter write(ByteWriter out) {
        RecordName.writePublisher(out, publisher);
        for (String key : Arrays.asList(primary, secondary)) {
            if (key == null) {
                out.flag(false);
            } else {
                out.flag(true).text(key);
            }
        }
        return out.text(prefix);
    }

    /** Throws if the filter has a key or prefix that is not valid in a record's name. */
    public void check() throws AnetException {
        RecordName.checkKey("primary", Objects.toString(primary, ""));
        RecordName.checkKey("primary", prefix);
        RecordName.checkKey("secondary", Objects.toString(secondary, ""));
    }

    public boolean matches(RecordName name) {
        return (publisher == null || publisher.equals(name.publisher()))
                && (primary == null || primary.equals(name.primary()))
                && (secondary == null || secondary.equals(name.secondary()))
                && name.primary().startsWith(prefix);
    }
}
