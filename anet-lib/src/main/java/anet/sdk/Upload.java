package anet.sdk;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;

/**
 * An output stream that sends a record's value, of up to 16 GiB, to the daemon. Nothing is stored unless
 * {@link #commit} is called; closing the stream without a commit discards the value. Only one thread may use an
 * instance.
 */
public final class Upload extends OutputStream {
    private final DaemonConnection connection;
    private final Target target;
    private final Function<ServiceCommand, Command> outgoing;
    private final Queue<Future<Reply>> unanswered = new ArrayDeque<>();
    private ByteWriter piece = new ByteWriter();
    private int handle;

    Upload(DaemonConnection connection, Target target, Function<ServiceCommand, Command> outgoing) {
        this.outgoing = outgoing;
        this.connection = connection;
        this.target = target;
    }

    @Override
    public void write(int value) throws AnetException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws AnetException {
        for (int done = 0; done < length; ) {
            if (piece.size() == Service.PIECE_BYTES) {
                handle = handle == 0 ? connection.newHandle() : handle;
                unanswered.add(
                        connection.submit(outgoing.apply(new StaticCommand.Append(target, handle, piece.toBytes()))));
                piece = new ByteWriter(Service.PIECE_BYTES);
                Futures.awaitFinished(unanswered);
            }
            int count = Math.min(length - done, Service.PIECE_BYTES - piece.size());
            piece.raw(bytes, offset + done, count);
            done += count;
        }
    }

    /** Makes what was written the record's value. The future completes when the record is on this node's disk. */
    public CompletableFuture<RecordInfo> commit(RecordName name, WriteOptions options) throws AnetException {
        return finish(name, options, outgoing::apply);
    }

    /** Like {@link #commit}, but as a {@link StaticCommand.Stage}. */
    public CompletableFuture<RecordInfo> stage(RecordName name, WriteOptions options) throws AnetException {
        return finish(name, options, put -> outgoing.apply(new StaticCommand.Stage(put)));
    }

    private CompletableFuture<RecordInfo> finish(
            RecordName name, WriteOptions options, Function<StaticCommand.Put, Command> wrap) throws AnetException {
        name.check();
        CompletableFuture<Reply> stored =
                connection.submit(wrap.apply(new StaticCommand.Put(target, name, options, handle, piece.toBytes())));
        handle = 0;
        piece = new ByteWriter();
        return stored.thenApply(reply -> ((Reply.Value) reply).info());
    }

    @Override
    public void close() throws AnetException {
        if (handle != 0) {
            connection.submit(new StaticCommand.Release(target, handle));
            handle = 0;
        }
    }
}
