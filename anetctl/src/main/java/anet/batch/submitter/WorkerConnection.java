package anet.batch.submitter;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.file.Spool;
import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.DaemonThreads;
import anet.batch.protocol.JobOutput;
import anet.batch.protocol.MessageChannel;
import anet.packet.MalformedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The submitter's connection to one worker, on a thread of its own. It greets the worker, sends the working folder
 * when asked, spools the jobs' output, and posts results to the {@link Dispatcher}. It redials with back-off, unless
 * the worker refuses a submitter that it has never accepted.
 */
final class WorkerConnection {
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 30_000;

    private final Dispatcher dispatcher;
    private final RemoteWorker remote;
    private final Map<Long, JobOutput> outputs = new HashMap<>();
    private long pauseMillis = FIRST_PAUSE_MILLIS;

    WorkerConnection(Dispatcher dispatcher, RemoteWorker remote) {
        this.dispatcher = dispatcher;
        this.remote = remote;
    }

    void run() {
        try {
            while (!dispatcher.isOver() && dial()) {
                DaemonThreads.pause(
                        Duration.ofMillis(ThreadLocalRandom.current().nextLong(pauseMillis / 2, pauseMillis)));
                pauseMillis = Math.min(LONGEST_PAUSE_MILLIS, 2 * pauseMillis);
            }
        } catch (IOException | RuntimeException e) {
            dispatcher.post(() -> {
                throw e;
            });
        }
    }

    /**
     * Opens a channel and reads it until it breaks. Returns whether to dial again. An exception ends the whole batch.
     */
    private boolean dial() throws IOException {
        AnetException loss;
        try (MessageChannel channel =
                new MessageChannel(dispatcher.settings.channels().open(remote.key, dispatcher.settings.options()))) {
            dispatcher.post(() -> remote.channel = channel);
            channel.send(new BatchMessage.Hello(
                    BatchMessage.PROTOCOL,
                    dispatcher.settings.workdir().map(WorkdirArchive::name).orElse("")));
            while (true) {
                handle(channel, channel.next());
            }
        } catch (MalformedException e) {
            loss = Failure.REFUSED.because("it is no batch worker: " + e.getMessage());
        } catch (UncheckedIOException own) {
            throw AnetException.of(own);
        } catch (AnetException e) {
            loss = e;
        } finally {
            for (JobOutput unfinished : outputs.values()) {
                unfinished.discard();
            }
            outputs.clear();
        }
        if (loss.failure() == Failure.UNREACHABLE) {
            throw loss;
        }
        AnetException reason = loss;
        boolean refused = loss.failure() == Failure.REFUSED && !remote.everWelcomed;
        dispatcher.post(() -> dispatcher.lost(remote, reason, refused));
        return !refused;
    }

    private void handle(MessageChannel channel, BatchMessage message) throws IOException {
        remote.heard.set(true);
        if (message instanceof BatchMessage.Refusal refusal) {
            throw Failure.REFUSED.because(refusal.reason());
        } else if (message instanceof BatchMessage.Hello) {
            throw new MalformedException("it answers as a submitter");
        } else if (message instanceof BatchMessage.SendFiles) {
            Spool archive = dispatcher
                    .settings
                    .workdir()
                    .orElseThrow(() -> new MalformedException("it asks for files"))
                    .archive();
            channel.enqueue(() -> {
                channel.write(archive, BatchMessage.Piece::new);
                channel.write(new BatchMessage.Piece(new byte[0]));
            });
        } else if (message instanceof BatchMessage.Welcome welcome) {
            pauseMillis = FIRST_PAUSE_MILLIS;
            remote.everWelcomed = true;
            dispatcher.post(() -> remote.slots = welcome.slots());
        } else if (message instanceof BatchMessage.Started started) {
            dispatcher.post(() -> Optional.ofNullable(remote.attempts.get(started.attemptId()))
                    .ifPresent(JobAttempt::start));
        } else if (message instanceof BatchMessage.Printed printed) {
            spool(printed);
        } else if (message instanceof BatchMessage.Ended ended) {
            JobOutput output = Objects.requireNonNullElseGet(outputs.remove(ended.attemptId()), JobOutput::new)
                    .finished();
            dispatcher.post(() -> dispatcher.ended(remote, ended, output));
        }
    }

    /**
     * Saves a job's output. A write error is thrown unchecked, so that a full local disk is not blamed on the worker.
     */
    private void spool(BatchMessage.Printed printed) {
        JobOutput output = outputs.computeIfAbsent(printed.attemptId(), unused -> new JobOutput());
        try {
            (printed.stderr() ? output.stderr() : output.stdout()).write(printed.bytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
