package anet.core.staticdata.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.command.Reply;
import anet.command.Target;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.StoreHandle;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.ByteWriter;
import anet.packet.Services;
import java.util.List;

/**
 * Streams a group's records to a client in the {@link ExportFormat}. Tombstones and signatures are included; local
 * changes are not.
 */
public final class Exporter implements StoreHandle {

    private final StoreScan scan;

    private boolean started;
    private boolean ended;
    private long records;

    public Exporter(CoreModule.Context context, Packs packs, String group, int service) {

        List<String> clusters = context.clustersOf(group);
        this.scan = new StoreScan(
                packs.store,
                packs.reader,
                clusters,
                (transaction, cluster, record) -> {
                    for (String earlier : clusters.subList(0, clusters.indexOf(cluster))) {
                        if (transaction.items(earlier).contains(Item.of(record))) {
                            return false;
                        }
                    }
                    return service == Target.ALL_SERVICES
                            ? record.info().service() <= Services.LAST
                            : record.info().service() == service;
                },
                error -> false);
    }

    /** Replies with the next bytes, and with none at the end. */
    public void next(Request request, Runnable done) {
        scan.next(
                entries -> {
                    ByteWriter out =
                            new ByteWriter().raw(started ? new byte[0] : ExportFormat.START.getBytes(US_ASCII));
                    started = true;
                    for (StoreEntry entry : entries) {
                        ExportFormat.write(entry, out);
                        records += entry instanceof StoreEntry.RecordEntry ? 1 : 0;
                    }
                    if (scan.isDone() && !ended) {
                        ended = true;
                        ExportFormat.writeEnd(records, out);
                    }
                    if (out.size() == 0 && !ended) {
                        next(request, done);
                    } else {
                        request.reply(new Reply.Bytes(out.toBytes()));
                        done.run();
                    }
                },
                error -> {
                    request.fail(error);
                    done.run();
                });
    }

    @Override
    public void close() {
        scan.close();
    }
}
