package anet.core.staticdata.sync;

import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.packet.Aep;
import anet.record.StaticRecord;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Caches the packets of records that this node has just offered, since every neighbour is about to fetch them. Serving
 * a record that has since been replaced is harmless: any peer could still have held it.
 */
final class RecentRecords {
    private static final long MAX_BYTES = 4 << 20;
    private static final int OVERHEAD_BYTES = 160;

    private final Map<Item, Aep> packets = new LinkedHashMap<>();
    private long bytes;
    private boolean added;

    void add(Item item, StaticRecord record) {
        Aep packet = RecordPackets.of(record);
        bytes += cost(packet) - cost(packets.put(item, packet));
        added = true;
        for (Iterator<Aep> oldest = packets.values().iterator(); bytes > MAX_BYTES; oldest.remove()) {
            bytes -= cost(oldest.next());
        }
    }

    private static int cost(@Nullable Aep packet) {
        return packet == null ? 0 : packet.size() + OVERHEAD_BYTES;
    }

    /** The packets for a prefix of {@code items}, which ends at the first item not cached or when an answer is full. */
    List<Aep> first(List<Item> items) {
        List<Aep> found = new ArrayList<>();
        for (int recordBytes = 0; found.size() < items.size() && recordBytes < SyncMessage.ANSWER_BYTES; ) {
            Aep packet = packets.get(items.get(found.size()));
            if (packet == null) {
                break;
            }
            found.add(packet);
            recordBytes += packet.size();
        }
        return found;
    }

    /** Clears the cache if no record was added since the previous tick. */
    void tick() {
        if (!added) {
            packets.clear();
            bytes = 0;
        }
        added = false;
    }
}
