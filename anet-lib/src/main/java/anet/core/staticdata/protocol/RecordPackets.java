package anet.core.staticdata.protocol;

import anet.base.AnetException;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import anet.record.StaticRecord;
import java.util.Optional;

/** Wraps a record in a packet, and validates a record that has come from a neighbour or an import. */
public final class RecordPackets {
    private RecordPackets() {}

    public static Aep of(StaticRecord record) {
        return Aep.of(Aip.of(PacketType.RECORD, record.info().service(), record.bytes()), 0);
    }

    /** Why the record must not be stored, if there is a reason. */
    public static Optional<AnetException> flaw(StaticRecord record, long wallMillis) {
        try {
            record.check(wallMillis);
            return Optional.empty();
        } catch (AnetException flaw) {
            return Optional.of(flaw);
        }
    }
}
