package anet.core.query;

import anet.base.AnetException;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.core.call.RemoteClient;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.Bundle;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/**
 * Paces one client's queries, sending them as fast as the cluster acknowledges them. The window of unacknowledged bytes
 * grows while all goes well and is halved on congestion, so that many senders together still fit the relays' backlogs.
 */
final class SendWindow implements PendingAck.Source {
    private static final long MIN_WINDOW_BYTES = 8 << 10;
    private static final long FIRST_WINDOW_BYTES = 64 << 10;
    private static final long MAX_WINDOW_BYTES = 1 << 20;
    /** No more than the smallest window. */
    private static final int BUNDLE_BYTES = 8 << 10;

    /** An acknowledgement that took this many ticks means a slow link or listener. */
    private static final int SLOW_TICKS = 4;

    private record Batch(Request request, SendQueries command, FormatTag format, String topic) {}

    private final CoreModule.Context context;
    private final Flooder flood;
    private final Queue<Batch> batches = new ArrayDeque<>();
    /** How many payloads of the first batch have been sent. */
    private int taken;

    private long windowBytes = FIRST_WINDOW_BYTES;
    private long unackedBytes;
    private long sequence;
    private long halvedAt;
    private boolean scheduled;

    SendWindow(CoreModule.Context context, Flooder flood) {
        this.context = context;
        this.flood = flood;
    }

    void add(Request request, SendQueries command, FormatTag format, String topic) {
        batches.add(new Batch(request, command, format, topic));
        sendMore();
    }

    void close() {
        batches.clear();
    }

    private void sendMore() {
        while (!batches.isEmpty()) {
            Batch batch = batches.element();
            try {
                while (taken < batch.command.payloads().size()) {
                    if (unackedBytes >= windowBytes) {
                        return;
                    }
                    send(batch, next(batch));
                }
                batch.request.reply(Reply.DONE);
            } catch (AnetException refused) {
                batch.request.fail(refused);
            }
            batches.remove();
            taken = 0;
        }
    }

    /** One payload, or as many as make a bundle. */
    private List<byte[]> next(Batch batch) {
        List<byte[]> payloads = batch.command.payloads();
        int start = taken++;
        // A node of version 2 would drop the topic when it splits a bundle.
        if (batch.command.hops() == SendQueries.EVERYWHERE
                && batch.format.value() == 0
                && batch.topic.isEmpty()
                && !context.hasFilter()) {
            int bytes = payloads.get(start).length;
            while (taken < payloads.size()
                    && taken - start < Bundle.MAX_QUERIES
                    && bytes + payloads.get(taken).length <= BUNDLE_BYTES) {
                bytes += payloads.get(taken++).length;
            }
        }
        return payloads.subList(start, taken);
    }

    private void send(Batch batch, List<byte[]> payloads) throws AnetException {
        int hops = batch.command.hops();
        int ttl = hops == SendQueries.EVERYWHERE ? Aep.MAX_TTL : hops;
        int service = batch.command.target().service();
        long random = context.random().nextLong();
        ByteWriter fields = new ByteWriter(Long.BYTES).i64(random);
        Aep query = payloads.size() > 1
                ? Bundle.of(service, random, payloads, ttl)
                : Aep.of(
                        new Aip(
                                PacketType.QUERY,
                                service,
                                batch.format,
                                (batch.topic.isEmpty() ? fields : fields.text(batch.topic)).toBytes(),
                                payloads.get(0)),
                        ttl);
        if (batch.request.client() instanceof RemoteClient remote) {
            remote.checkIncoming(query);
        }
        List<String> clusters = context.destinations(batch.request.group(), query);
        PendingAck pending = new PendingAck(this, sequence++, query, flood.now());
        unackedBytes += pending.costBytes;
        flood.spread(query.fields().i64(), query, clusters, null, pending);
    }

    @Override
    public void finished(PendingAck pending) {
        unackedBytes -= pending.costBytes;
        if (!pending.congested && flood.now() - pending.issuedTick < SLOW_TICKS) {
            windowBytes = Math.min(MAX_WINDOW_BYTES, windowBytes + pending.costBytes / 8);
        } else if (pending.sequence >= halvedAt) {
            windowBytes = Math.max(MIN_WINDOW_BYTES, windowBytes / 2);
            halvedAt = sequence;
        }
        // Deferred, because the caller may be a backlog that is in the middle of its queue.
        if (!batches.isEmpty() && !scheduled) {
            scheduled = true;
            context.afterBatch(() -> {
                scheduled = false;
                sendMore();
            });
        }
    }
}
