package anet.batch.submitter;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spool;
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

/** The thread that keeps a channel to one worker, and passes what it hears to the dispatcher. */
final class WorkerConnection {
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 30_000;

    private final Dispatcher dispatcher;
    private final RemoteWorker remote;
    private final Map<Long, JobOutput> printouts = new HashMap<>();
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

    /** Returns whether to dial again. What it throws ends the whole batch. */
    private boolean dial() throws IOException {
        AnetException loss;
        try (MessageChannel link =
                new MessageChannel(dispatcher.plan.channels().open(remote.key, dispatcher.plan.options()))) {
            dispatcher.post(() -> remote.link = link);
            link.send(new BatchMessage.Hello(
                    BatchMessage.PROTOCOL,
                    dispatcher.plan.parcel().map(WorkdirArchive::name).orElse("")));
            while (true) {
                heard(link, link.next());
            }
        } catch (MalformedException e) {
            loss = Failure.REFUSED.because("it is no batch worker: " + e.getMessage());
        } catch (UncheckedIOException own) {
            throw AnetException.of(own);
        } catch (AnetException e) {
            loss = e;
        } finally {
            for (JobOutput unfinished : printouts.values()) {
                unfinished.discard();
            }
            printouts.clear();
        }
        if (loss.failure() == Failure.UNREACHABLE) {
            throw loss;
        }
        AnetException reason = loss;
        boolean refused = loss.failure() == Failure.REFUSED && !remote.everWelcomed;
        dispatcher.post(() -> dispatcher.lost(remote, reason, refused));
        return !refused;
    }

    private void heard(MessageChannel link, BatchMessage message) throws IOException {
        remote.heard.set(true);
        if (message instanceof BatchMessage.Refusal refusal) {
            throw Failure.REFUSED.because(refusal.reason());
        } else if (message instanceof BatchMessage.Hello) {
            throw new MalformedException("it answers as a submitter");
        } else if (message instanceof BatchMessage.SendFiles) {
            Spool archive = dispatcher
                    .plan
                    .parcel()
                    .orElseThrow(() -> new MalformedException("it asks for files"))
                    .archive();
            link.later(() -> {
                link.write(archive, BatchMessage.Piece::new);
                link.write(new BatchMessage.Piece(new byte[0]));
            });
        } else if (message instanceof BatchMessage.Welcome welcome) {
            pauseMillis = FIRST_PAUSE_MILLIS;
            remote.everWelcomed = true;
            dispatcher.post(() -> remote.slots = welcome.slots());
        } else if (message instanceof BatchMessage.Started started) {
            dispatcher.post(
                    () -> Optional.ofNullable(remote.runs.get(started.run())).ifPresent(JobAttempt::start));
        } else if (message instanceof BatchMessage.Printed printed) {
            spool(printed);
        } else if (message instanceof BatchMessage.Ended ended) {
            JobOutput output = Objects.requireNonNullElseGet(printouts.remove(ended.run()), JobOutput::new)
                    .finished();
            dispatcher.post(() -> dispatcher.ended(remote, ended, output));
        }
    }

    /** A full disk here is not the worker's fault. */
    private void spool(BatchMessage.Printed printed) {
        JobOutput output = printouts.computeIfAbsent(printed.run(), unused -> new JobOutput());
        try {
            (printed.stderr() ? output.stderr() : output.stdout()).write(printed.bytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
