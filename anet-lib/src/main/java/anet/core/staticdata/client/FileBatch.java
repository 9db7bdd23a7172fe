package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.release.Releases;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.ByteWriter;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Carries out one {@link StaticCommand.StageFiles}. The client gets its reply when the files have left memory. It does not
 * wait for the chunks to be synced, so that one sync and one commit serve many batches.
 */
final class FileBatch {
    private record Cut(List<ValueContent> contents, List<Chunk> chunks) {}

    private final CoreModule.Context context;
    private final Packs packs;
    private final Releases releases;
    private final Client client;
    private final ClientCommandQueue queue;
    private final Consumer<Runnable> effect;
    private final long flushesBefore;

    /** The reply waits for the small files to be stored, and for the chunks of the others to be written. */
    private int awaited = 2;

    private Reply reply = Reply.DONE;

    FileBatch(CoreModule.Context context, Packs packs, Releases releases, Client client, ClientCommandQueue queue) {
        this.context = context;
        this.packs = packs;
        this.releases = releases;
        this.client = client;
        this.queue = queue;
        this.effect = queue.reserveEffect();
        this.flushesBefore = queue.flushes;
    }

    /** The request holds the files' bytes, so nothing that waits for the sync may refer to it. */
    void start(Request request, StaticCommand.StageFiles command) {
        Consumer<AnetException> refuse = error -> {
            effect.accept(() -> {});
            request.fail(error);
        };
        context.offload(
                () -> cut(command),
                cut -> {
                    List<StaticRecord> files;
                    try {
                        files = records(request, command, cut.contents);
                    } catch (IOException | RuntimeException e) {
                        refuse.accept(AnetException.of(e));
                        return;
                    }
                    stage(request, files, cut.chunks);
                },
                refuse);
    }

    private static Cut cut(StaticCommand.StageFiles command) {
        List<Chunk> chunks = new ArrayList<>();
        return new Cut(
                command.files().stream()
                        .map(file -> ValueContent.of(file.value(), chunks))
                        .toList(),
                chunks);
    }

    private List<StaticRecord> records(Request request, StaticCommand.StageFiles command, List<ValueContent> contents)
            throws IOException {
        if (queue.isClosed()) {
            throw Failure.FAILED.because("the client has gone");
        }
        List<StaticRecord> records = new ArrayList<>();
        for (StaticCommand.StageFiles.File file : command.files()) {
            if (file.path().isEmpty()) {
                throw Failure.INVALID.because("a file's path is empty");
            }
            RecordName name = new RecordName(
                    command.folder().publisher(), command.folder().primary(), file.path());
            records.add(new RecordWrite(
                            context,
                            packs.store,
                            request,
                            name,
                            WriteOptions.PLAIN.withAttributes(file.attributes()),
                            contents.get(records.size()))
                    .unsigned());
        }
        return records;
    }

    private void stage(Request request, List<StaticRecord> files, List<Chunk> chunks) {
        List<StaticRecord> inline = new ArrayList<>();
        List<StaticRecord> chunked = new ArrayList<>();
        ByteWriter hashes = new ByteWriter();
        for (StaticRecord file : files) {
            (file.info().size() > StaticRecord.MAX_INLINE_BYTES ? chunked : inline).add(file);
            hashes.text(file.info().sha256());
        }
        reply = new Reply.Bytes(hashes.toBytes());
        Runnable proceed = () -> {
            if (--awaited == 0) {
                request.reply(reply);
            }
        };
        releases.stage(client, inline, proceed, error -> {
            reply = new Reply.Failed(error);
            proceed.run();
        });
        stageChunked(chunked, chunks, proceed);
    }

    private void stageChunked(List<StaticRecord> files, List<Chunk> chunks, Runnable written) {
        ChunkPins.Pin pin = packs.store.pins.open();
        pin.set(chunks.stream().map(Chunk::id).toList());
        Consumer<AnetException> failed = error -> {
            pin.close();
            reply = new Reply.Failed(error);
            if (awaited == 0 && !queue.isClosed()) {
                releases.stagingFailed(client, error);
            }
        };
        packs.writer.write(
                ChunkStore.PRIVATE,
                chunks,
                0,
                written,
                () -> effect.accept(() -> {
                    if (queue.isClosed()) {
                        pin.close();
                    } else {
                        releases.stage(client, files, pin::close, failed);
                    }
                }),
                failed.andThen(error -> effect.accept(() -> {})));
        if (queue.flushes != flushesBefore) {
            // That flush came while this batch was being hashed, and so has missed it.
            packs.writer.flush();
        }
    }
}
