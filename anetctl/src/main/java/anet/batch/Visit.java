package anet.batch;

import anet.base.AnetException;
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
final class Visit {
    final Worker worker;
    final Link link;
    final String key;
    final Map<Long, Task> tasks = new ConcurrentHashMap<>();
    private volatile boolean ended;

    Visit(Worker worker, TwoWayChannel channel) {
        this.worker = worker;
        this.link = new Link(channel);
        this.key = channel.peer();
    }

    void serve() {
        try {
            if (!(link.next() instanceof Message.Hello hello)
                    || !hello.protocol().equals(Message.PROTOCOL)) {
                refuse("it speaks '" + Message.PROTOCOL + "' only; upgrade the older of the two");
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
            folder = worker.shipments.open(key, files, this::receive);
        } catch (IOException e) {
            refuse("it cannot take the files: " + AnetException.describe(e));
            return;
        }
        try {
            work(folder);
        } finally {
            worker.shipments.close(folder);
        }
    }

    private void receive(OutputStream archive) throws IOException {
        worker.log("receiving files from " + key);
        link.send(new Message.SendFiles());
        while (link.next() instanceof Message.Piece piece && piece.bytes().length > 0) {
            archive.write(piece.bytes());
        }
    }

    /** The submitter then breaks the channel. */
    private void refuse(String reason) throws IOException {
        worker.log("refused " + key + ": " + reason);
        link.send(new Message.Refusal(reason));
        while (!ended) {
            link.next();
        }
    }

    private void work(Path folder) throws IOException {
        if (worker.isStopping()) {
            return;
        }
        link.send(new Message.Welcome(worker.slots));
        while (!ended) {
            Message message = link.next();
            if (message instanceof Message.Start start) {
                Task task = new Task(this, start, folder);
                tasks.put(start.run(), task);
                worker.pool.execute(task::run);
            } else if (message instanceof Message.Stop stop) {
                Optional.ofNullable(tasks.get(stop.run()))
                        .ifPresent(task -> task.stop(Message.Ending.STOPPED, stop.onlyIfWaiting()));
            } else if (message instanceof Message.Find find) {
                find(find);
            }
        }
    }

    private void find(Message.Find find) {
        List<Task> matching = worker.visits.stream()
                .filter(visit -> visit.key.equals(key))
                .flatMap(visit -> visit.tasks.values().stream())
                .filter(task -> task.isRunning() && task.start.command().contains(find.text()))
                .sorted(Comparator.comparingInt(task -> task.start.job()))
                .toList();
        matching.forEach(task -> link.send(new Message.Found(task.start.job(), task.millis(), task.start.command())));
        if (find.kill()) {
            stopAll(matching, Message.Ending.KILLED);
        }
        link.send(new Message.FoundAll());
    }

    /** Those that wait go first, or they would take the slots of those that are stopped. */
    private static void stopAll(List<Task> chosen, Message.Ending why) {
        chosen.forEach(task -> task.stop(why, true));
        chosen.forEach(task -> task.stop(why, false));
        chosen.forEach(task -> task.over.join());
    }

    void beat() {
        if (link.isIdle()) {
            link.send(new Message.Beat());
        }
    }

    boolean isEnded() {
        return ended;
    }

    /** Returns once their jobs have gone. */
    static void end(List<Visit> visits) {
        for (Visit visit : visits) {
            visit.ended = true;
            visit.link.close();
        }
        stopAll(visits.stream().flatMap(visit -> visit.tasks.values().stream()).toList(), Message.Ending.STOPPED);
    }
}
