package anet.sim;

import anet.core.staticdata.protocol.SyncMessage;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/**
 * A core module that makes its node a dishonest neighbour. It takes the fetches that the static module should answer,
 * delivers none of their records, and offers the same records again every millisecond.
 */
public final class Withholder implements CoreModule {
    @Option(names = "--silent", description = "Leave the fetches unanswered, too.")
    boolean silent;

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
    }

    @Override
    public boolean command(Request request) {
        return false;
    }

    @Override
    public boolean packet(Connection from, Aep packet) {
        if (packet.type() != PacketType.SYNC || !(SyncMessage.read(packet.data()) instanceof SyncMessage.Fetch fetch)) {
            return false;
        }
        offers.put(from, new SyncMessage.Offer(fetch.items()));
        if (!silent) {
            new SyncMessage.Fetched(fetch.items().size()).sendTo(from);
        }
        return true;
    }
}
