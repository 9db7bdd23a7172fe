package anet.sim;

import anet.core.staticdata.protocol.SyncMessage;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Option;

/**
 * A core module that makes its node a dishonest neighbour. It takes the fetches that the static module should answer,
 * delivers none of their records, and offers the same records again every millisecond.
 */
public final class Withholder implements CoreModule {
    @Option(names = "--silent", description = "Leave the fetches unanswered, too.")
    boolean silent;

    @Option(names = "--trickle", description = "Deliver the records, but only one data chunk every 50 seconds.")
    boolean trickle;

    private final Set<Connection> waitingForChunks = new LinkedHashSet<>();
    private final Map<Connection, SyncMessage> offers = new LinkedHashMap<>();

    @Override
    public String name() {
        return "withholder";
    }

    @Override
    public String summary() {
        return "Offers records, and never delivers them.";
    }

    @Override
    public void start(Context context) {
        context.repeat(Duration.ofMillis(1), () -> offers.forEach((connection, offer) -> offer.sendTo(connection)));
        Aep chunk = Aep.of(Aip.of(PacketType.CHUNK, 1, new byte[1]), 0);
        context.repeat(
                Duration.ofSeconds(50),
                () -> waitingForChunks.forEach(connection -> connection.send(Connection.Lane.BULK, chunk)));
    }

    @Override
    public boolean command(Request request) {
        return false;
    }

    @Override
    public boolean packet(Connection from, Aep packet) {
        if (packet.type() != PacketType.SYNC) {
            return false;
        }
        SyncMessage message = SyncMessage.read(packet.data());
        if (trickle
                && message instanceof SyncMessage.FetchChunks chunks
                && !chunks.positions().isEmpty()) {
            waitingForChunks.add(from);
            return true;
        }
        if (trickle || !(message instanceof SyncMessage.Fetch fetch)) {
            return false;
        }
        offers.put(from, new SyncMessage.Offer(fetch.items()));
        if (!silent) {
            new SyncMessage.Fetched(fetch.items().size()).sendTo(from);
        }
        return true;
    }
}
