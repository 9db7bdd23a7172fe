package anet.core.staticdata.client;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.core.staticdata.backup.ExportFormat;
import anet.core.staticdata.backup.StoreEntry;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.Chunker;
import anet.core.staticdata.chunk.IndexBuilder;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreHandle;
import anet.core.staticdata.store.TableKeys;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.module.Request;
import anet.packet.ByteWriter;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Performs a client's anonymous put or delete. The record is not stored here: it is encoded as a small export, which
 * the channel module sends down a proxy chain for the proxy to import. This node gets the record later, by ordinary
 * replication.
 */
final class AnonymousWrite implements StoreHandle {
    private static final int PIECE_BYTES = 256 << 10;

    private record Batch(byte[] frames, @Nullable ValueContent content) {}

    private final CoreModule.Context context;
    private final Store store;
    private final AnonymousVersions versions;
    private final Chunker chunker = new Chunker();
    private final IndexBuilder indexes = new IndexBuilder();
    /** The number of the import handle at the proxy. */
    private final int proxyHandle;

    private boolean started;
    private @Nullable AnetException failure;

    AnonymousWrite(CoreModule.Context context, Store store, AnonymousVersions versions, int proxyHandle) {
        this.versions = versions;
        this.context = context;
        this.store = store;
        this.proxyHandle = proxyHandle;
    }

    /** Handles an append, a put or a delete. {@code next} runs once the data has been passed on for sending. */
    void run(Request request, StaticCommand command, Runnable next) throws IOException {
        if (failure != null) {
            throw failure;
        }
        if (command instanceof StaticCommand.Delete delete) {
            finish(
                    request,
                    new RecordWrite(context, store, request, delete.name(), delete.options(), null, versions),
                    new byte[0],
                    next);
            return;
        }
        StaticCommand.Put put = command instanceof StaticCommand.Put last ? last : null;
        byte[] bytes = put == null ? ((StaticCommand.Append) command).bytes() : put.value();
        if (chunker.size() + bytes.length > StaticRecord.MAX_VALUE_BYTES) {
            throw StaticRecord.tooLarge();
        }
        Consumer<AnetException> fail = error -> {
            request.fail(error);
            next.run();
        };
        context.offload(
                () -> encodeChunks(bytes, put != null),
                batch -> {
                    try {
                        if (put == null) {
                            send(request, batch.frames, false, Reply.DONE);
                            next.run();
                        } else {
                            finish(
                                    request,
                                    new RecordWrite(
                                            context,
                                            store,
                                            request,
                                            put.name(),
                                            put.options(),
                                            batch.content,
                                            versions),
                                    batch.frames,
                                    next);
                        }
                    } catch (IOException e) {
                        fail.accept(AnetException.of(e));
                    }
                },
                fail);
    }

    private Batch encodeChunks(byte[] bytes, boolean last) {
        List<Chunk> chunks = indexes.add(Chunk.ofData(chunker.cut(bytes, last)), last);
        ByteWriter frames = new ByteWriter();
        if (!last || chunker.size() > StaticRecord.MAX_INLINE_BYTES) {
            chunks.forEach(chunk -> ExportFormat.write(new StoreEntry.ChunkEntry(chunk), frames));
        }
        return new Batch(frames.toBytes(), last ? indexes.content(chunker, chunks) : null);
    }

    private void finish(Request request, RecordWrite write, byte[] frames, Runnable next) {
        store.read(
                write::propose,
                proposal -> {
                    if (proposal.record() == null || proposal.unchanged()) {
                        request.reply(proposal.reply());
                    } else {
                        ByteWriter out = new ByteWriter().raw(frames);
                        ExportFormat.write(new StoreEntry.RecordEntry(proposal.record()), out);
                        ExportFormat.writeEnd(1, out);
                        send(request, out.toBytes(), true, proposal.reply());
                    }
                    if (started) {
                        sendToProxy(request, new StaticCommand.Release(target(request), proxyHandle), reply -> {});
                    }
                    next.run();
                },
                error -> {
                    request.fail(error);
                    next.run();
                });
    }

    private void send(Request request, byte[] frames, boolean last, Reply success) {
        byte[] bytes = started ? frames : TableKeys.join(ExportFormat.START.getBytes(US_ASCII), frames);
        started = true;
        for (int start = 0; start == 0 || start < bytes.length; start += PIECE_BYTES) {
            int end = Math.min(bytes.length, start + PIECE_BYTES);
            sendToProxy(
                    request,
                    new StaticCommand.Import(
                            target(request),
                            proxyHandle,
                            Arrays.copyOfRange(bytes, start, end),
                            last && end == bytes.length),
                    reply -> {
                        failure = failure == null && reply instanceof Reply.Failed failed ? failed.error() : failure;
                        if (end == bytes.length) {
                            request.reply(failure == null ? success : new Reply.Failed(failure));
                        }
                    });
        }
    }

    /** The target for the proxy. It omits the group's name, which has a meaning only on this node. */
    private static Target target(Request request) {
        return new Target("", ((ServiceCommand) request.command()).target().service());
    }

    private void sendToProxy(Request request, StaticCommand command, Consumer<Reply> then) {
        new ModuleRequest(request.client(), command, request.group(), then).sendTo("twdt", context);
    }

    @Override
    public void close() {}
}
