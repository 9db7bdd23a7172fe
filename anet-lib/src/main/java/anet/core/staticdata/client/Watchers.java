package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Event;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.Request;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.manifest.Manifest;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells clients of changes to the records that they watch. A client that falls far behind is told how many changes it
 * missed.
 */
public final class Watchers {
    private static final int MAX_WATCHES = 256;
    private static final long MAX_BACKLOG_BYTES = 8 << 20;

    private record Watch(String group, int service, RecordFilter filter) {}

    private static final class Watcher {
        final Set<Watch> watches = new LinkedHashSet<>();
        final Queue<Event.Changed> backlog = new ArrayDeque<>();
        long backlogBytes;
        long missed;
        Event.@Nullable Changed latest;
    }

    private final CoreModule.Context context;
    private final Map<Client, Watcher> watchers = new LinkedHashMap<>();

    public Watchers(CoreModule.Context context) {
        this.context = context;
    }

    void set(Request request, StaticCommand.Watch command) throws AnetException {
        command.filter().check();
        Set<Watch> watches = watchers.computeIfAbsent(request.client(), client -> new Watcher()).watches;
        Watch watch = new Watch(request.group(), command.target().service(), command.filter());
        if (!command.on()) {
            watches.remove(watch);
        } else if (watches.size() == MAX_WATCHES && !watches.contains(watch)) {
            throw Failure.REFUSED.because("a client may have at most " + MAX_WATCHES + " watches");
        } else {
            watches.add(watch);
        }
        request.reply(Reply.DONE);
    }

    public void changed(StoreTransaction.Change change) {
        if (watchers.isEmpty() || change.seen() == null) {
            return;
        }
        Event.Changed event = new Event.Changed(change.seen(), change.record().info());
        watchers.forEach((client, watcher) -> {
            // A bridge stores one record in several clusters, one after the other; the change is reported once.
            if (!event.equals(watcher.latest) && watcher.watches.stream().anyMatch(watch -> concerns(watch, change))) {
                watcher.latest = event;
                if (watcher.backlogBytes > MAX_BACKLOG_BYTES) {
                    watcher.missed++;
                } else {
                    watcher.backlog.add(event);
                    watcher.backlogBytes += cost(event);
                }
                writable(client);
            }
        });
    }

    private boolean concerns(Watch watch, StoreTransaction.Change change) {
        RecordInfo info = change.record().info();
        return watch.service == info.service()
                && watch.filter.matches(info.name())
                && (!Manifest.isNameOfOne(info.name()) || watch.filter.primary() != null)
                && context.clustersOf(watch.group, watch.service).contains(change.cluster());
    }

    private static int cost(Event.Changed event) {
        return 256
                + event.record().name().primary().length()
                + event.record().name().secondary().length();
    }

    public void writable(Client client) {
        Watcher watcher = watchers.get(client);
        while (watcher != null && client.writable() && !watcher.backlog.isEmpty()) {
            watcher.backlogBytes -= cost(watcher.backlog.element());
            client.send(watcher.backlog.remove());
            if (watcher.missed > 0) {
                client.send(new Event.MissedChanges(watcher.missed));
                watcher.missed = 0;
            }
        }
    }

    public void gone(Client client) {
        watchers.remove(client);
    }

    /** Tells the clients that their watches have ended, so that they do not mistake silence for a lack of changes. */
    public void stop() {
        watchers.keySet().forEach(client -> client.send(new Event.WatchesEnded()));
    }
}
