package anet.bandwidth;

import anet.base.Json;
import anet.module.BandwidthManager;
import anet.module.Connection;
import anet.module.Traffic;
import anet.packet.Aep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Counts packets and bytes by connection and by service, the overhead on the wire, and drops by their reason. */
public final class Meter implements BandwidthManager {
    /** Further services count towards the totals only, so that a peer cannot inflate the status. */
    private static final int MAX_SERVICES = 1024;

    private static final class Counts {
        long packetsIn;
        long bytesIn;
        long packetsOut;
        long bytesOut;

        void add(boolean incoming, int bytes) {
            if (incoming) {
                packetsIn++;
                bytesIn += bytes;
            } else {
                packetsOut++;
                bytesOut += bytes;
            }
        }

        Json toJson() {
            return new Json()
                    .put("packetsIn", packetsIn)
                    .put("bytesIn", bytesIn)
                    .put("packetsOut", packetsOut)
                    .put("bytesOut", bytesOut);
        }
    }

    private final Counts total = new Counts();
    private final Map<Connection, Counts> byConnection = new HashMap<>();
    private final Map<Integer, Counts> byService = new HashMap<>();
    private final Map<String, Long> drops = new TreeMap<>();
    private long closedWireBytesIn;
    private long closedWireBytesOut;

    @Override
    public String name() {
        return "meter";
    }

    @Override
    public String summary() {
        return "Counts traffic, overhead and drops for the status and for filters.";
    }

    @Override
    public void received(Connection from, Aep packet) {
        count(from, packet, true);
    }

    @Override
    public void sent(Connection to, Aep packet) {
        count(to, packet, false);
    }

    private void count(Connection connection, Aep packet, boolean incoming) {
        total.add(incoming, packet.size());
        byConnection.computeIfAbsent(connection, unused -> new Counts()).add(incoming, packet.size());
        Counts service = byService.get(packet.service());
        if (service == null && byService.size() < MAX_SERVICES) {
            service = new Counts();
            byService.put(packet.service(), service);
        }
        if (service != null) {
            service.add(incoming, packet.size());
        }
    }

    @Override
    public void dropped(String reason, long count) {
        drops.merge(reason, count, Long::sum);
    }

    @Override
    public void closed(Connection connection) {
        byConnection.remove(connection);
        closedWireBytesIn += connection.bytesIn();
        closedWireBytesOut += connection.bytesOut();
    }

    @Override
    public Traffic traffic(Connection connection) {
        Counts counts = byConnection.getOrDefault(connection, new Counts());
        return new Traffic(counts.packetsIn, counts.bytesIn, counts.packetsOut, counts.bytesOut);
    }

    @Override
    public Json status() {
        long wireIn = closedWireBytesIn
                + byConnection.keySet().stream().mapToLong(Connection::bytesIn).sum();
        long wireOut = closedWireBytesOut
                + byConnection.keySet().stream().mapToLong(Connection::bytesOut).sum();
        List<Json> services = new ArrayList<>();
        new TreeMap<>(byService)
                .forEach((service, counts) -> services.add(counts.toJson().put("service", service)));
        Json dropped = new Json();
        drops.forEach(dropped::put);
        return total.toJson()
                .put("overheadIn", Math.max(0, wireIn - total.bytesIn))
                .put("overheadOut", Math.max(0, wireOut - total.bytesOut))
                .put("services", services)
                .put("drops", dropped);
    }
}
