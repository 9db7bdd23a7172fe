package anet.folder.transfer;

import anet.base.AnetException;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.packet.ByteReader;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/** Stages the files of a release, small ones in batches, and reports each one's hash on the caller's thread. */
public final class StagingQueue {
    /** A batch is sent once it has this many bytes. A larger file is not put into one. */
    public static final int BATCH_BYTES = 512 << 10;

    @FunctionalInterface
    public interface Receipt {
        /** Gets the size and the hash of the value as it is stored. */
        void accept(long size, String sha256);
    }

    private record Sent<T>(Future<T> reply, Consumer<T> then) {
        void await() throws AnetException {
            then.accept(Futures.await(reply));
        }
    }

    private final Service service;
    private final RecordName folder;
    private final Queue<Sent<?>> unanswered = new ArrayDeque<>();
    private List<StaticCommand.StageFiles.File> batch = new ArrayList<>();
    private List<Consumer<String>> receipts = new ArrayList<>();
    private int batchBytes;

    public StagingQueue(Service service, RecordName folder) {
        this.service = service;
        this.folder = folder;
    }

    public void add(String path, Attributes attributes, byte[] value, Receipt receipt) throws AnetException {
        int size = value.length;
        batch.add(new StaticCommand.StageFiles.File(path, attributes, value));
        receipts.add(sha256 -> receipt.accept(size, sha256));
        batchBytes += size + path.length();
        if (batchBytes >= BATCH_BYTES || batch.size() == StaticCommand.StageFiles.MAX_FILES) {
            sendBatch();
        }
    }

    /** Takes over a file that has been sent by itself. */
    public void add(Future<RecordInfo> upload, Receipt receipt) throws AnetException {
        sent(upload, info -> receipt.accept(info.size(), info.sha256()));
    }

    private void sendBatch() throws AnetException {
        List<Consumer<String>> waiting = receipts;
        Future<Reply> reply = service.submit(new StaticCommand.StageFiles(service.target(), folder, batch));
        batch = new ArrayList<>();
        receipts = new ArrayList<>();
        batchBytes = 0;
        sent(reply, hashes -> {
            ByteReader in = new ByteReader(((Reply.Bytes) hashes).bytes());
            waiting.forEach(receipt -> receipt.accept(in.text()));
        });
    }

    private <T> void sent(Future<T> reply, Consumer<T> then) throws AnetException {
        unanswered.add(new Sent<>(reply, then));
        while (!unanswered.isEmpty() && unanswered.element().reply.isDone()) {
            unanswered.remove().await();
        }
    }

    /** Returns once every file has been reported. */
    public void finish() throws AnetException {
        if (!batch.isEmpty()) {
            sendBatch();
        }
        while (!unanswered.isEmpty()) {
            unanswered.remove().await();
        }
    }
}
