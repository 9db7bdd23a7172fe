package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.pack.ChunkReader;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.pack.ReorderBuffer;
import anet.core.staticdata.pack.ValueSlice;
import anet.core.staticdata.store.RecordListing;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreHandle;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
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
        final ReorderBuffer replies = new ReorderBuffer();

        Download(ChunkPins.Pin pin, StaticRecord record) {
            this.pin = pin;
            this.record = record;
        }

        @Override
        public void close() {
            replies.reserve().accept(pin::close);
        }
    }

    private final CoreModule.Context context;
    private final Store store;
    private final ChunkReader reader;

    RecordReads(CoreModule.Context context, Packs packs) {
        this.context = context;
        this.store = packs.store;
        this.reader = packs.reader;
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

    /** Several reads of one value run at the same time, and are answered in order. */
    void read(Request request, StaticCommand.Read read, ClientCommandQueue queue) throws AnetException {
        Download download = queue.get(read.handle(), Download.class);
        List<String> clusters = context.clusters();
        Consumer<Runnable> place = download.replies.reserve();
        Consumer<AnetException> fail = error -> place.accept(() -> request.fail(error));
        int length =
                (int) Math.max(0, Math.min(read.length(), download.record.info().size() - read.offset()));
        store.read(
                transaction -> new ValueSlice(transaction, clusters, download.record, read.offset(), length),
                slice -> reader.read(
                        slice.chunks,
                        chunks -> slice.copy(chunks, new byte[length], 0),
                        bytes -> place.accept(() -> request.reply(new Reply.Bytes(bytes))),
                        fail),
                fail);
    }

    void listServices(Request request) {
        List<String> clusters = context.clustersOf(request.group());
        store.read(
                transaction -> new Reply.Bytes(new ByteWriter()
                        .list(RecordListing.services(transaction, clusters), ByteWriter::u16)
                        .toBytes()),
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
