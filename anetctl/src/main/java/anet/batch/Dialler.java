package anet.batch;

import anet.base.Spool;
import anet.base.AnetException;
import anet.base.Failure;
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
final class Dialler {
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 30_000;

    private final Dispatcher dispatcher;
    private final Remote remote;
    private final Map<Long, Printout> printouts = new HashMap<>();
    private long pauseMillis = FIRST_PAUSE_MILLIS;

    Dialler(Dispatcher dispatcher, Remote remote) {
        this.dispatcher = dispatcher;
        this.remote = remote;
    }

    void run() {
        try {
            while (!dispatcher.isOver() && dial()) {
                Threads.pause(Duration.ofMillis(ThreadLocalRandom.current().nextLong(pauseMillis / 2, pauseMillis)));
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
        try (Link link = new Link(dispatcher.plan.channels().open(remote.key, dispatcher.plan.options()))) {
            dispatcher.post(() -> remote.link = link);
            link.send(new Message.Hello(
                    Message.PROTOCOL, dispatcher.plan.parcel().map(Parcel::name).orElse("")));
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
            for (Printout unfinished : printouts.values()) {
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

    private void heard(Link link, Message message) throws IOException {
        remote.heard.set(true);
        if (message instanceof Message.Refusal refusal) {
            throw Failure.REFUSED.because(refusal.reason());
        } else if (message instanceof Message.Hello) {
            throw new MalformedException("it answers as a submitter");
        } else if (message instanceof Message.SendFiles) {
            Spool archive = dispatcher
                    .plan
                    .parcel()
                    .orElseThrow(() -> new MalformedException("it asks for files"))
                    .archive();
            link.later(() -> {
                link.write(archive, Message.Piece::new);
                link.write(new Message.Piece(new byte[0]));
            });
        } else if (message instanceof Message.Welcome welcome) {
            pauseMillis = FIRST_PAUSE_MILLIS;
            remote.everWelcomed = true;
            dispatcher.post(() -> remote.slots = welcome.slots());
        } else if (message instanceof Message.Started started) {
            dispatcher.post(
                    () -> Optional.ofNullable(remote.runs.get(started.run())).ifPresent(Run::start));
        } else if (message instanceof Message.Printed printed) {
            spool(printed);
        } else if (message instanceof Message.Ended ended) {
            Printout printout = Objects.requireNonNullElseGet(printouts.remove(ended.run()), Printout::new)
                    .finished();
            dispatcher.post(() -> dispatcher.ended(remote, ended, printout));
        }
    }

    /** A full disk here is not the worker's fault. */
    private void spool(Message.Printed printed) {
        Printout printout = printouts.computeIfAbsent(printed.run(), unused -> new Printout());
        try {
            (printed.stderr() ? printout.stderr() : printout.stdout()).write(printed.bytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
