package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.core.staticdata.store.ChunkPins;
import anet.core.staticdata.store.RecordListing;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreHandle;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.CoreModule;
import anet.module.Request;
import anet.module.Storage;
import anet.packet.ByteReader;
import anet.record.ChunkId;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Answers clients' get, read and list commands from this node's store, without asking any neighbour. */
final class RecordReads {
    /**
     * A large value that a client is reading. Its chunks are pinned, so it stays readable even if its record is
     * replaced meanwhile.
     */
    private static final class Download implements StoreHandle {
        final ChunkPins.Pin pin;
        final StaticRecord record;
        final List<ChunkId> indexes;

        Download(ChunkPins.Pin pin, StaticRecord record) {
            this.pin = pin;
            this.record = record;
            this.indexes = record.indexes();
        }

        @Override
        public void close() {
            pin.close();
        }
    }

    private final CoreModule.Context context;
    private final Store store;

    RecordReads(CoreModule.Context context, Store store) {
        this.context = context;
        this.store = store;
    }

    void get(Request request, StaticCommand.Get get, ClientCommandQueue queue) throws AnetException {
        get.name().check();
        int service = get.target().service();
        List<String> clusters = context.clustersOf(request.group(), service);
        ChunkPins.Pin pin = store.pins.open();
        record Found(Reply reply, @Nullable StaticRecord chunked) {}
        store.read(
                transaction -> {
                    StaticRecord record = transaction.visible(clusters, service, get.name());
                    if (record == null || !record.isLive(transaction.now)) {
                        return new Found(missing(transaction, clusters, service, get.name(), "--publisher"), null);
                    }
                    List<ChunkId> indexes = record.indexes();
                    pin.set(indexes);
                    return new Found(
                            new Reply.Value(record.info(), indexes.isEmpty() ? record.body() : new byte[0]),
                            indexes.isEmpty() ? null : record);
                },
                found -> {
                    try {
                        StaticRecord chunked = found.chunked;
                        if (chunked == null || get.handle() == 0 || queue.isClosed()) {
                            pin.close();
                        } else {
                            queue.release(get.handle());
                            queue.open(get.handle(), Download.class, () -> new Download(pin, chunked));
                        }
                        request.reply(found.reply);
                    } catch (AnetException tooMany) {
                        pin.close();
                        request.fail(tooMany);
                    }
                },
                error -> {
                    pin.close();
                    request.fail(error);
                });
    }

    void read(Request request, StaticCommand.Read read, ClientCommandQueue queue) throws AnetException {
        Download download = queue.get(read.handle(), Download.class);
        RecordInfo info = download.record.info();
        List<String> clusters = context.clustersOf(request.group(), info.service());
        store.read(
                transaction -> {
                    try {
                        return new Reply.Bytes(
                                transaction.chunks().slice(download.indexes, read.offset(), read.length()));
                    } catch (Storage.DamagedException e) {
                        // A missing chunk means damage only if the record is still held. Otherwise the pin may have
                        // been released, or the store replaced.
                        StaticRecord held = transaction.visible(clusters, info.service(), info.name());
                        if (held != null && Arrays.equals(held.bytes(), download.record.bytes())) {
                            throw e;
                        }
                        return new Reply.Failed(
                                Failure.FAILED.because("the value went away while it was being read", "get it again"));
                    }
                },
                request::reply,
                request::fail);
    }

    void list(Request request, StaticCommand.ListRecords list) throws AnetException {
        list.filter().check();
        int service = list.target().service();
        List<String> clusters = context.clustersOf(request.group(), service);
        RecordName after = list.cursor().length == 0 ? null : RecordName.read(new ByteReader(list.cursor()));
        store.read(
                transaction -> new RecordListing(transaction, service, list.filter(), after)
                        .page(clusters, list.withDeleted()),
                request::reply,
                request::fail);
    }

    /**
     * The reply for a record that does not exist, with a hint if a signed record has the same keys.
     *
     * @param option the command-line option with which the user would name that signed record
     */
    static Reply missing(
            StoreTransaction transaction, List<String> clusters, int service, RecordName name, String option)
            throws IOException {
        List<RecordInfo> others = new RecordListing(
                        transaction, service, new RecordFilter(null, name.primary(), name.secondary(), ""), null)
                .page(clusters, false)
                .records();
        String hint = others.stream()
                .map(other -> other.name().publisher())
                .filter(Objects::nonNull)
                .findFirst()
                .map(publisher -> "there is one signed by " + publisher + "; name that key with " + option)
                .orElse("");
        return new Reply.Failed(
                Failure.NOT_FOUND.because("there is no record " + name + " on service " + service, hint));
    }
}
