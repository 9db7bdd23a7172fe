package anet.batch.submitter;

import anet.base.Failure;
import anet.base.Json;
import anet.base.Units;
import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.DaemonThreads;
import anet.batch.protocol.MessageChannel;
import anet.crypto.VerifyingKey;
import anet.packet.MalformedException;
import anet.sdk.ChannelOptions;
import anet.sdk.ChannelService;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * The request of {@code batch find} and {@code batch kill}. It asks a worker for the caller's running jobs whose
 * commands contain a text, and optionally has the worker kill them.
 */
public record JobQuery(ChannelService channels, ChannelOptions options, String text, boolean kill) {
    /**
     * Sends the request to a worker, and completes with a JSON object for each job. The options' timeout applies once
     * to finding the worker, and again to its answer.
     */
    public CompletableFuture<List<Json>> send(VerifyingKey worker) {
        CompletableFuture<List<Json>> answer = new CompletableFuture<>();
        DaemonThreads.start(() -> {
            try (MessageChannel channel = new MessageChannel(channels.open(worker, options))) {
                CompletableFuture.delayedExecutor(options.timeout().toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                        .execute(() -> answer.completeExceptionally(Failure.TIMED_OUT.because(
                                "it did not answer within " + Units.formatDuration(options.timeout()))));
                answer.complete(ask(channel, worker));
            } catch (IOException e) {
                answer.completeExceptionally(e);
            } catch (MalformedException e) {
                answer.completeExceptionally(Failure.REFUSED.because("it is no batch worker: " + e.getMessage()));
            }
        });
        return answer;
    }

    private List<Json> ask(MessageChannel channel, VerifyingKey worker) throws IOException {
        channel.send(new BatchMessage.Hello(BatchMessage.PROTOCOL, ""));
        channel.send(new BatchMessage.Find(text, kill));
        List<Json> jobs = new ArrayList<>();
        for (BatchMessage message = channel.next();
                !(message instanceof BatchMessage.FoundAll);
                message = channel.next()) {
            if (message instanceof BatchMessage.Refusal refusal) {
                throw Failure.REFUSED.because(refusal.reason());
            } else if (message instanceof BatchMessage.Found found) {
                jobs.add(new Json()
                        .put("worker", worker)
                        .put("job", found.job())
                        .put("millis", found.millis())
                        .put("command", found.command()));
            }
        }
        return jobs;
    }
}
