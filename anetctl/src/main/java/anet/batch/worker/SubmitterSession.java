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

/** One submitter's channel to a worker. Its jobs end with it. */
final class SubmitterSession {
    final Worker worker;
    final MessageChannel link;
    final String key;
    final Map<Long, JobProcess> tasks = new ConcurrentHashMap<>();
    private volatile boolean ended;

    SubmitterSession(Worker worker, TwoWayChannel channel) {
        this.worker = worker;
        this.link = new MessageChannel(channel);
        this.key = channel.peer();
    }

    void serve() {
        try {
            if (!(link.next() instanceof BatchMessage.Hello hello)
                    || !hello.protocol().equals(BatchMessage.PROTOCOL)) {
                refuse("it speaks '" + BatchMessage.PROTOCOL + "' only; upgrade the older of the two");
            } else if (hello.files().isEmpty()) {
                work(worker.folder);
            } else {
                workWith(hello.files());
            }
        } catch (IOException | MalformedException e) {
            if (!tasks.isEmpty() || e instanceof MalformedException) {
                worker.log(key + " has gone, so its jobs end: " + AnetException.describe(e));
            }
        } finally {
            end(List.of(this));
            worker.visits.remove(this);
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
        link.send(new BatchMessage.SendFiles());
        while (link.next() instanceof BatchMessage.Piece piece && piece.bytes().length > 0) {
            archive.write(piece.bytes());
        }
    }

    /** The submitter then breaks the channel. */
    private void refuse(String reason) throws IOException {
        worker.log("refused " + key + ": " + reason);
        link.send(new BatchMessage.Refusal(reason));
        while (!ended) {
            link.next();
        }
    }

    private void work(Path folder) throws IOException {
        if (worker.isStopping()) {
            return;
        }
        link.send(new BatchMessage.Welcome(worker.slots));
        while (!ended) {
            BatchMessage message = link.next();
            if (message instanceof BatchMessage.Start start) {
                JobProcess task = new JobProcess(this, start, folder);
                tasks.put(start.run(), task);
                worker.pool.execute(task::run);
            } else if (message instanceof BatchMessage.Stop stop) {
                Optional.ofNullable(tasks.get(stop.run()))
                        .ifPresent(task -> task.stop(BatchMessage.Ending.STOPPED, stop.onlyIfWaiting()));
            } else if (message instanceof BatchMessage.Find find) {
                find(find);
            }
        }
    }

    private void find(BatchMessage.Find find) {
        List<JobProcess> matching = worker.visits.stream()
                .filter(session -> session.key.equals(key))
                .flatMap(session -> session.tasks.values().stream())
                .filter(task -> task.isRunning() && task.start.command().contains(find.text()))
                .sorted(Comparator.comparingInt(task -> task.start.job()))
                .toList();
        matching.forEach(
                task -> link.send(new BatchMessage.Found(task.start.job(), task.millis(), task.start.command())));
        if (find.kill()) {
            stopAll(matching, BatchMessage.Ending.KILLED);
        }
        link.send(new BatchMessage.FoundAll());
    }

    /** Those that wait go first, or they would take the slots of those that are stopped. */
    private static void stopAll(List<JobProcess> chosen, BatchMessage.Ending why) {
        chosen.forEach(task -> task.stop(why, true));
        chosen.forEach(task -> task.stop(why, false));
        chosen.forEach(task -> task.over.join());
    }

    void beat() {
        if (link.isIdle()) {
            link.send(new BatchMessage.Beat());
        }
    }

    boolean isEnded() {
        return ended;
    }

    /** Returns once their jobs have gone. */
    static void end(List<SubmitterSession> visits) {
        for (SubmitterSession session : visits) {
            session.ended = true;
            session.link.close();
        }
        stopAll(
                visits.stream()
                        .flatMap(session -> session.tasks.values().stream())
                        .toList(),
                BatchMessage.Ending.STOPPED);
    }
}
