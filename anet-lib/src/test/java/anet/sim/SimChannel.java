package anet.sim;

import anet.command.ChannelCommand;
import anet.command.Event;
import anet.command.Reply;
import anet.crypto.VerifyingKey;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A test client that drives one end of a channel in a simulation. It writes all of its data as flow control allows, and
 * reads unless it is paused.
 */
final class SimChannel {
    final ByteArrayOutputStream received = new ByteArrayOutputStream();
    final CompletableFuture<Reply> outcome = new CompletableFuture<>();
    final SimClient client;
    long id;
    int writtenBytes;
    boolean paused;

    private final byte[] data;

    private SimChannel(SimClient client, byte[] data) {
        this.client = client;
        this.data = data;
    }

    /** The listener proves the key of that name. */
    static SimChannel listen(SimNode node, String key, int hops, byte[] data, VerifyingKey... allowed) {
        SimChannel end = new SimChannel(node.client(), data);
        Reply listening =
                end.client.call(new ChannelCommand.Listen(end.client.target(1), key, hops, true, List.of(allowed)));
        if (listening instanceof Reply.Count listener) {
            end.client
                    .submit(new ChannelCommand.Accept(end.client.target(1), listener.count()))
                    .thenAccept(end::opened);
        } else {
            end.outcome.complete(listening);
        }
        return end;
    }

    static SimChannel open(SimNode node, String listenerKey, String ownKey, int hops, byte[] data) {
        SimChannel end = new SimChannel(node.client(), data);
        end.client
                .submit(new ChannelCommand.Open(
                        end.client.target(1),
                        "anet",
                        SimClient.key(listenerKey).verifyingKey().toString(),
                        "",
                        ownKey,
                        hops,
                        30_000,
                        false))
                .thenAccept(end::opened);
        return end;
    }

    private void opened(Reply reply) {
        if (reply instanceof Reply.Count channel) {
            id = channel.count();
            end(ChannelCommand.Ending.AWAIT).thenAccept(outcome::complete);
            write();
            read();
        } else {
            outcome.complete(reply);
        }
    }

    private CompletableFuture<Reply> end(ChannelCommand.Ending ending) {
        return client.submit(new ChannelCommand.End(client.target(1), id, ending));
    }

    private void write() {
        client.submit(new ChannelCommand.Write(client.target(1), id, new byte[0]))
                .thenAccept(room -> {
                    if (room instanceof Reply.Count && writtenBytes == data.length) {
                        end(ChannelCommand.Ending.OUTPUT);
                    } else if (room instanceof Reply.Count) {
                        int start = writtenBytes;
                        writtenBytes = Math.min(data.length, start + 300_000);
                        client.submit(new ChannelCommand.Write(
                                client.target(1), id, Arrays.copyOfRange(data, start, writtenBytes)));
                        write();
                    }
                });
    }

    void read() {
        if (!paused) {
            client.submit(new ChannelCommand.Read(client.target(1), id, 100_000))
                    .thenAccept(reply -> {
                        if (reply instanceof Reply.Bytes piece && piece.bytes().length == 0) {
                            end(ChannelCommand.Ending.INPUT);
                        } else if (reply instanceof Reply.Bytes piece) {
                            received.writeBytes(piece.bytes());
                            read();
                        }
                    });
        }
    }

    /** 0 for success, else the exit code; -1 while it goes on. */
    int code() {
        return !outcome.isDone()
                ? -1
                : outcome.join() instanceof Reply.Failed failed
                        ? failed.error().failure().code()
                        : 0;
    }

    List<String> notices() {
        return client.otherEvents.stream()
                .map(event -> ((Event.Notice) event).text())
                .toList();
    }
}
