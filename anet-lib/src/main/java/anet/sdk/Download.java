package anet.sdk;

import anet.base.AnetException;
import anet.base.BlockInput;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.crypto.Sha256;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.HexFormat;
import java.util.Queue;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * An input stream over a record's value as it is stored, with no transform undone. It reads one version to its end,
 * even if the record changes meanwhile. The last read checks the value against its hash. Only one thread may use an
 * instance.
 */
public final class Download extends BlockInput {
    private static final int READS_AHEAD = 8;

    private final DaemonConnection connection;
    private final Target target;
    private final RecordInfo info;
    private final Queue<Future<Reply>> pendingReads = new ArrayDeque<>();
    private byte @Nullable [] inline;
    private @Nullable MessageDigest digest;
    private int handle;
    private long requestedBytes;

    Download(DaemonConnection connection, Target target, RecordName name) throws AnetException {
        this.connection = connection;
        this.target = target;
        int number = connection.newHandle();
        Reply.Value found = (Reply.Value) Futures.await(connection.submit(new StaticCommand.Get(target, name, number)));
        info = found.info();
        if (found.value().length == info.size()) {
            inline = found.value();
        } else {
            handle = number;
            digest = Sha256.newDigest();
        }
    }

    public RecordInfo info() {
        return info;
    }

    @Override
    protected @Nullable ByteBuffer nextBlock() throws AnetException {
        if (digest == null) {
            byte[] all = inline;
            inline = null;
            return all == null ? null : ByteBuffer.wrap(all);
        }
        for (;
                requestedBytes < info.size() && pendingReads.size() < READS_AHEAD;
                requestedBytes += Service.PIECE_BYTES) {
            pendingReads.add(connection.submit(new StaticCommand.Read(target, handle, requestedBytes, (int)
                    Math.min(Service.PIECE_BYTES, info.size() - requestedBytes))));
        }
        if (pendingReads.isEmpty()) {
            if (!HexFormat.of().formatHex(digest.digest()).equals(info.sha256())) {
                throw Failure.FAILED.because("the value of record " + info.name() + " does not match its hash");
            }
            return null;
        }
        byte[] bytes = ((Reply.Bytes) Futures.await(pendingReads.remove())).bytes();
        digest.update(bytes);
        return ByteBuffer.wrap(bytes);
    }

    @Override
    public void close() throws AnetException {
        if (handle != 0) {
            connection.submit(new StaticCommand.Release(target, handle));
            handle = 0;
        }
    }
}
