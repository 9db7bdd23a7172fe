package anet.sdk;

import anet.base.AnetException;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.packet.ByteReader;
import anet.packet.Services;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Future;

/**
 * Exports, imports and verifies a group's records, for all services or for one. Get an instance from
 * {@link AnetClient#backup}.
 */
public final class Backup {
    private final DaemonConnection connection;
    private final Target target;

    Backup(DaemonConnection connection, Target target) {
        this.connection = connection;
        this.target = target;
    }

    /** Writes every record, with tombstones and signatures, while the node goes on working. */
    public void exportTo(OutputStream out) throws IOException {
        StaticCommand.Export next = new StaticCommand.Export(target, connection.newHandle());
        try {
            Future<Reply> ahead = connection.submit(next);
            for (byte[] bytes = ((Reply.Bytes) Futures.await(ahead)).bytes();
                    bytes.length > 0;
                    bytes = ((Reply.Bytes) Futures.await(ahead)).bytes()) {
                ahead = connection.submit(next);
                out.write(bytes);
            }
        } finally {
            release(next.handle());
        }
    }

    /**
     * Merges an export into the store: the newer version of each record wins. If the import fails, the complete records
     * before the fault stay imported.
     *
     * @return a JSON object with the numbers of records {@code imported} and already {@code known}
     */
    public String importFrom(InputStream in) throws IOException {
        int handle = connection.newHandle();
        try {
            Queue<Future<Reply>> unanswered = new ArrayDeque<>();
            for (byte[] bytes = in.readNBytes(Service.PIECE_BYTES);
                    bytes.length > 0;
                    bytes = in.readNBytes(Service.PIECE_BYTES)) {
                unanswered.add(connection.submit(new StaticCommand.Import(target, handle, bytes, false)));
                Futures.awaitFinished(unanswered);
            }
            return ((Reply.Text) Futures.await(
                            connection.submit(new StaticCommand.Import(target, handle, new byte[0], true))))
                    .text();
        } finally {
            release(handle);
        }
    }

    /**
     * Checks the node's whole store, and throws if anything is wrong.
     *
     * @return a JSON object with the numbers of {@code records} and {@code bytes}
     */
    public String verify() throws AnetException {
        return ((Reply.Text) Futures.await(connection.submit(new StaticCommand.Verify(target)))).text();
    }

    private void release(int handle) throws AnetException {
        connection.submit(new StaticCommand.Release(target, handle));
    }

    /** The services on which the group has records or tombstones, in ascending order. */
    public List<Integer> services() throws AnetException {
        return new ByteReader(((Reply.Bytes) Futures.await(connection.submit(new StaticCommand.ListServices(target))))
                        .bytes())
                .list(Services.LAST, ByteReader::u16);
    }
}
