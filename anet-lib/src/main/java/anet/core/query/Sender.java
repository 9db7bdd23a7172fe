package anet.core.query;

import anet.base.AnetException;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;

/**
 * One client's queries, let out as fast as the cluster confirms them. The window of unconfirmed bytes grows while all
 * goes well and is halved on congestion, so that many senders together still fit the relays' backlogs.
 */
final class Sender implements Ticket.Source {
    private static final long MIN_WINDOW_BYTES = 8 << 10;
    private static final long FIRST_WINDOW_BYTES = 64 << 10;
    private static final long MAX_WINDOW_BYTES = 1 << 20;
    /** A confirmation that took this many ticks means a slow link or listener. */
    private static final int SLOW_TICKS = 4;

    /** Any time to live from here up reaches everybody, so a relay cannot tell how far a query has come. */
    private static final int MIN_RANDOM_TTL = 16_384;

    private record Batch(Request request, SendQueries command, FormatTag format, Iterator<byte[]> payloads) {}

    private final CoreModule.Context context;
    private final Flood flood;
    private final Queue<Batch> batches = new ArrayDeque<>();
    private long windowBytes = FIRST_WINDOW_BYTES;
    private long unconfirmedBytes;
    private long sequence;
    private long halvedAt;
    private boolean scheduled;

    Sender(CoreModule.Context context, Flood flood) {
        this.context = context;
        this.flood = flood;
    }

    void add(Request request, SendQueries command, FormatTag format) {
        batches.add(new Batch(request, command, format, command.payloads().iterator()));
        sendMore();
    }

    void close() {
        batches.clear();
    }

    private void sendMore() {
        while (!batches.isEmpty()) {
            Batch batch = batches.element();
            try {
                while (batch.payloads.hasNext()) {
                    if (unconfirmedBytes >= windowBytes) {
                        return;
                    }
                    send(batch, batch.payloads.next());
                }
                batch.request.reply(Reply.DONE);
            } catch (AnetException refused) {
                batch.request.fail(refused);
            }
            batches.remove();
        }
    }

    private void send(Batch batch, byte[] payload) throws AnetException {
        int hops = batch.command.hops();
        int ttl = hops == SendQueries.EVERYWHERE ? context.random().nextInt(MIN_RANDOM_TTL, Aep.MAX_TTL + 1) : hops;
        long id = context.random().nextLong();
        Aep query = Aep.of(
                new Aip(
                        PacketType.QUERY,
                        batch.command.target().service(),
                        batch.format,
                        new ByteWriter(Long.BYTES).i64(id).toBytes(),
                        payload),
                ttl);
        List<String> clusters = context.destinations(batch.request.group(), query);
        Ticket ticket = new Ticket(this, sequence++, query, flood.now());
        unconfirmedBytes += ticket.costBytes;
        flood.spread(id, query, clusters, null, ticket);
    }

    @Override
    public void finished(Ticket ticket) {
        unconfirmedBytes -= ticket.costBytes;
        if (!ticket.congested && flood.now() - ticket.issuedTick < SLOW_TICKS) {
            windowBytes = Math.min(MAX_WINDOW_BYTES, windowBytes + ticket.costBytes / 8);
        } else if (ticket.sequence >= halvedAt) {
            windowBytes = Math.max(MIN_WINDOW_BYTES, windowBytes / 2);
            halvedAt = sequence;
        }
        // Later, because an outlet may be in the middle of its backlog.
        if (!batches.isEmpty() && !scheduled) {
            scheduled = true;
            context.afterBatch(() -> {
                scheduled = false;
                sendMore();
            });
        }
    }
}
