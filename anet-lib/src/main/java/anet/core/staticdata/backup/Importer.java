package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.core.call.RemoteClient;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreHandle;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.module.Request;
import anet.packet.Services;
import anet.record.StaticRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads an export that a client sends, and stores its records. A record is stored only if it supersedes the record
 * already held, as in replication, so importing an old export undoes nothing.
 */
public final class Importer implements StoreHandle {
    private record Parsed(
            List<StoreEntry> entries, @Nullable AnetException damage) {}

    private final CoreModule.Context context;
    private final Store store;
    private final ExportFormat format = new ExportFormat();
    private final ImportWriter writer;
    private @Nullable AnetException failure;

    /**
     * @param group a group that stands for one cluster marks an import that has come through a proxy chain, which may
     *     count only on the chunks that this cluster has
     */
    public Importer(CoreModule.Context context, Packs packs, String group) {
        this.context = context;
        this.store = packs.store;
        this.writer =
                new ImportWriter(context, packs, ModuleRequest.clusterOf(group).orElse(ChunkStore.PRIVATE));
    }

    public void add(Request request, StaticCommand.Import command, Runnable done) {
        Consumer<AnetException> fail = error -> {
            failure = error;
            request.fail(error.failure()
                    .because(error.getMessage() + "; " + writer.added + " records were imported", error.hint()));
            done.run();
        };
        if (failure != null) {
            fail.accept(failure);
            return;
        }
        context.offload(
                () -> parse(command),
                parsed -> writer.accept(
                        parsed.entries,
                        record -> route(request, record),
                        () -> {
                            if (parsed.damage != null) {
                                fail.accept(parsed.damage);
                            } else if (command.last() && writer.firstRefusal != null) {
                                fail.accept(writer.firstRefusal.about(
                                        "left out " + writer.refused + " records, the first because"));
                            } else {
                                request.reply(new Reply.Text(new Json()
                                        .put("imported", writer.added)
                                        .put("known", writer.known)
                                        .toString()));
                                done.run();
                            }
                        },
                        fail),
                fail);
    }

    private Parsed parse(StaticCommand.Import command) {
        List<StoreEntry> entries = new ArrayList<>();
        try {
            format.read(command.bytes(), command.last(), entries);
            return new Parsed(entries, null);
        } catch (AnetException damage) {
            return new Parsed(entries, damage);
        }
    }

    private List<String> route(Request request, StaticRecord record) throws AnetException {
        int wanted = ((ServiceCommand) request.command()).target().service();
        Services.check(record.info().service());
        if (request.client() instanceof RemoteClient remote) {
            remote.checkIncoming(RecordPackets.of(record));
            if (store.declined.covers(record.info().service(), record.info().name())) {
                throw Failure.REFUSED.because("the chain's proxy declines that key");
            }
        }
        return wanted == Target.ALL_SERVICES || wanted == record.info().service()
                ? context.destinations(request.group(), RecordPackets.of(record))
                : List.of();
    }

    @Override
    public void close() {
        writer.close();
    }
}
