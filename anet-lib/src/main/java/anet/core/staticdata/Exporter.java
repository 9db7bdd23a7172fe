package anet.core.staticdata;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.command.Reply;
import anet.command.Target;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.ByteWriter;
import anet.packet.Services;
import java.util.List;

/** A client's export: a group's records, markers and signatures included, but not its local changes. */
final class Exporter implements Handle {

    private final Walk walk;

    private boolean started;
    private boolean ended;
    private long records;

    Exporter(CoreModule.Context context, Store store, String group, int service) {

        List<String> clusters = context.clustersOf(group);
        this.walk = new Walk(
                store,
                clusters,
                (ledger, cluster, record) -> {
                    for (String earlier : clusters.subList(0, clusters.indexOf(cluster))) {
                        if (ledger.items(earlier).contains(Item.of(record))) {
                            return false;
                        }
                    }
                    return service == Target.ALL_SERVICES
                            ? record.info().service() <= Services.LAST
                            : record.info().service() == service;
                },
                false);
    }

    /** Replies with the next bytes, and with none at the end. */
    void next(Request request, Runnable done) {
        walk.next(
                pieces -> {
                    ByteWriter out =
                            new ByteWriter().raw(started ? new byte[0] : ExportFormat.START.getBytes(US_ASCII));
                    started = true;
                    for (Piece piece : pieces) {
                        ExportFormat.write(piece, out);
                        records += piece instanceof Piece.Whole ? 1 : 0;
                    }
                    if (walk.isDone() && !ended) {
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
        walk.close();
    }
}
