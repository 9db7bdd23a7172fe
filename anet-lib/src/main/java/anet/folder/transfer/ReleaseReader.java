package anet.folder.transfer;

import anet.base.AnetException;
import anet.base.BlockInput;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.crypto.Sha256;
import anet.record.RecordName;
import anet.record.manifest.FileEntry;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Reads files of a release one after another. It asks for many at a time, ahead of the caller, and checks each one's hash. */
public final class ReleaseReader {
    private static final int REQUEST_BYTES = 512 << 10;
    private static final int REQUESTS_AHEAD = 4;

    private final Service service;
    private final RecordName folder;
    private final List<FileEntry> files;
    private final Queue<Future<Reply>> replies = new ArrayDeque<>();
    private ByteBuffer received = ByteBuffer.allocate(0);
    private int nextToRead;
    private int nextToRequest;
    private long requestedBytes;

    public ReleaseReader(Service service, RecordName folder, List<FileEntry> files) {
        this.service = service;
        this.folder = folder;
        this.files = files;
    }

    /** The next file. The one before must have been read to its end. */
    public InputStream next() {
        FileEntry file = files.get(nextToRead++);
        MessageDigest digest = Sha256.newDigest();
        return new BlockInput() {
            private long left = file.size();

            @Override
            protected @Nullable ByteBuffer nextBlock() throws IOException {
                if (left == 0) {
                    if (!HexFormat.of().formatHex(digest.digest()).equals(file.content())) {
                        throw Failure.FAILED.because("the value does not match its hash");
                    }
                    return null;
                }
                ByteBuffer block = take(left);
                left -= block.remaining();
                digest.update(block.duplicate());
                return block;
            }
        };
    }

    private ByteBuffer take(long maxBytes) throws AnetException {
        if (!received.hasRemaining()) {
            while (replies.size() < REQUESTS_AHEAD && nextToRequest < files.size()) {
                request();
            }
            received = ByteBuffer.wrap(((Reply.Bytes) Futures.await(replies.remove())).bytes());
        }
        ByteBuffer block = received.slice(received.position(), (int) Math.min(maxBytes, received.remaining()));
        received.position(received.position() + block.remaining());
        return block;
    }

    private void request() throws AnetException {
        List<StaticCommand.ReadFiles.Part> parts = new ArrayList<>();
        for (int room = REQUEST_BYTES;
                room > 0 && nextToRequest < files.size() && parts.size() < StaticCommand.ReadFiles.MAX_PARTS; ) {
            FileEntry file = files.get(nextToRequest);
            int length = (int) Math.min(room, file.size() - requestedBytes);
            if (length > 0) {
                parts.add(new StaticCommand.ReadFiles.Part(file.path(), file.content(), requestedBytes, length));
            }
            room -= length;
            requestedBytes += length;
            if (requestedBytes == file.size()) {
                nextToRequest++;
                requestedBytes = 0;
            }
        }
        replies.add(service.submit(new StaticCommand.ReadFiles(service.target(), folder, parts)));
    }
}
