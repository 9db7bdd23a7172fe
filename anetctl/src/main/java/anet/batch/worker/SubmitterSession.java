package anet.batch.worker;

import anet.base.AnetException;
import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.MessageChannel;
import anet.packet.MalformedException;
import anet.sdk.TwoWayChannel;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Serves one submitter's channel on a batch worker: receives the shipped folder, and starts, stops and finds jobs. When
 * the channel ends, the submitter's jobs are stopped.
 */
final class SubmitterSession {
    final Worker worker;
    final MessageChannel channel;
    final String key;
    final Map<Long, JobProcess> jobs = new ConcurrentHashMap<>();
    private volatile boolean ended;

    SubmitterSession(Worker worker, TwoWayChannel channel) {
        this.worker = worker;
        this.channel = new MessageChannel(channel);
        this.key = channel.peer();
    }

    void serve() {
        try {
            if (!(channel.next() instanceof BatchMessage.Hello hello)
                    || !hello.protocol().equals(BatchMessage.PROTOCOL)) {
                refuse("it speaks '" + BatchMessage.PROTOCOL + "' only; upgrade the older of the two");
            } else if (hello.files().isEmpty()) {
                work(worker.folder);
            } else {
                workWith(hello.files());
            }
        } catch (IOException | MalformedException e) {
            if (!jobs.isEmpty() || e instanceof MalformedException) {
                worker.log(key + " has gone, so its jobs end: " + AnetException.describe(e));
            }
        } finally {
            end(List.of(this));
            worker.sessions.remove(this);
        }
    }

    private void workWith(String files) throws IOException {
        Path folder;
        try {
            folder = worker.workdirs.open(key, files, this::receive);
        } catch (IOException e) {
            refuse("it cannot take the files: " + AnetException.describe(e));
            return;
        }
        try {
            work(folder);
        } finally {
            worker.workdirs.close(folder);
        }
    }

    private void receive(OutputStream archive) throws IOException {
        worker.log("receiving files from " + key);
        channel.send(new BatchMessage.SendFiles());
        while (channel.next() instanceof BatchMessage.Piece piece && piece.bytes().length > 0) {
            archive.write(piece.bytes());
        }
    }

    /** Sends a refusal, and waits for the submitter to break the channel. */
    private void refuse(String reason) throws IOException {
        worker.log("refused " + key + ": " + reason);
        channel.send(new BatchMessage.Refusal(reason));
        while (!ended) {
            channel.next();
        }
    }

    private void work(Path folder) throws IOException {
        if (worker.isStopping()) {
            return;
        }
        channel.send(new BatchMessage.Welcome(worker.slots));
        while (!ended) {
            BatchMessage message = channel.next();
            if (message instanceof BatchMessage.Start start) {
                JobProcess job = new JobProcess(this, start, folder);
                jobs.put(start.attemptId(), job);
                worker.pool.execute(job::run);
            } else if (message instanceof BatchMessage.Stop stop) {
                Optional.ofNullable(jobs.get(stop.attemptId()))
                        .ifPresent(job -> job.stop(BatchMessage.Ending.STOPPED, stop.onlyIfWaiting()));
            } else if (message instanceof BatchMessage.Find find) {
                find(find);
            }
        }
    }

    private void find(BatchMessage.Find find) {
        List<JobProcess> matching = worker.sessions.stream()
                .filter(session -> session.key.equals(key))
                .flatMap(session -> session.jobs.values().stream())
                .filter(job -> job.isRunning() && job.start.command().contains(find.text()))
                .sorted(Comparator.comparingInt(job -> job.start.job()))
                .toList();
        matching.forEach(
                job -> channel.send(new BatchMessage.Found(job.start.job(), job.millis(), job.start.command())));
        if (find.kill()) {
            stopAll(matching, BatchMessage.Ending.KILLED);
        }
        channel.send(new BatchMessage.FoundAll());
    }

    /** Stops the jobs and waits for them. Queued jobs are stopped first, or they would take the slots being freed. */
    private static void stopAll(List<JobProcess> chosen, BatchMessage.Ending why) {
        chosen.forEach(job -> job.stop(why, true));
        chosen.forEach(job -> job.stop(why, false));
        chosen.forEach(job -> job.finished.join());
    }

    void heartbeat() {
        if (channel.isIdle()) {
            channel.send(new BatchMessage.Heartbeat());
        }
    }

    boolean isEnded() {
        return ended;
    }

    /** Ends the sessions, and returns once their jobs have stopped. */
    static void end(List<SubmitterSession> sessions) {
        for (SubmitterSession session : sessions) {
            session.ended = true;
            session.channel.close();
        }
        stopAll(
                sessions.stream()
                        .flatMap(session -> session.jobs.values().stream())
                        .toList(),
                BatchMessage.Ending.STOPPED);
    }
}
