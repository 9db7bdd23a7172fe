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
 * One version of a record's value as it is stored, whole even if the record changes meanwhile. The last read checks the
 * value against its hash. For one thread.
 */
public final class Download extends BlockInput {
    private static final int READS_AHEAD = 4;

    private final DaemonConnection link;
    private final Target target;
    private final RecordInfo info;
    private final Queue<Future<Reply>> asked = new ArrayDeque<>();
    private byte @Nullable [] inline;
    private @Nullable MessageDigest digest;
    private int handle;
    private long askedBytes;

    Download(DaemonConnection link, Target target, RecordName name) throws AnetException {
        this.link = link;
        this.target = target;
        int number = link.newHandle();
        Reply.Value found = (Reply.Value) Futures.await(link.submit(new StaticCommand.Get(target, name, number)));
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
        for (; askedBytes < info.size() && asked.size() < READS_AHEAD; askedBytes += Service.PIECE_BYTES) {
            asked.add(link.submit(new StaticCommand.Read(
                    target, handle, askedBytes, (int) Math.min(Service.PIECE_BYTES, info.size() - askedBytes))));
        }
        if (asked.isEmpty()) {
            if (!HexFormat.of().formatHex(digest.digest()).equals(info.sha256())) {
                throw Failure.FAILED.because("the value of record " + info.name() + " does not match its hash");
            }
            return null;
        }
        byte[] bytes = ((Reply.Bytes) Futures.await(asked.remove())).bytes();
        digest.update(bytes);
        return ByteBuffer.wrap(bytes);
    }

    @Override
    public void close() throws AnetException {
        if (handle != 0) {
            link.submit(new StaticCommand.Release(target, handle));
            handle = 0;
        }
    }
}
