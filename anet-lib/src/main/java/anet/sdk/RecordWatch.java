package anet.sdk;

import static java.util.Objects.requireNonNull;

import anet.command.Event;
import anet.crypto.Sha256;
import anet.record.Attributes;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A watch that misses no change of state. After a reconnection, or when it has fallen behind, it lists the records and
 * reports how they differ from those that it knew. For that it keeps each matching record's name in memory. Only one
 * thread may use it, and nothing else may take its client's events.
 */
public final class RecordWatch {
    private record Known(long version, int content) {
        Known(RecordInfo record) {
            this(record.version(), record.sha256().hashCode());
        }
    }

    private final String group;
    private final int service;
    private final RecordFilter filter;
    private final Map<RecordName, Known> known = new HashMap<>();
    private final Queue<Event.Changed> found = new ArrayDeque<>();
    private @Nullable AnetClient client;
    private boolean reportsListing;

    /** @param existing whether to begin with a put for each record that is there */
    public RecordWatch(String group, int service, RecordFilter filter, boolean existing) {
        this.group = group;
        this.service = service;
        this.filter = filter;
        this.reportsListing = existing;
    }

    /** Begins to watch with this client, or goes on with it. Returns the service, for reading the values. */
    public Service resume(AnetClient connected) throws IOException {
        client = connected;
        Service watched = connected.watch(group, service, filter);
        Set<RecordName> unlisted = new HashSet<>(known.keySet());
        watched.list(filter, true, record -> {
            unlisted.remove(record.name());
            if (isNews(record, !record.deleted()) && reportsListing) {
                found.add(new Event.Changed(
                        !record.deleted()
                                ? Event.Changed.Kind.PUT
                                : record.expires() == null ? Event.Changed.Kind.DELETE : Event.Changed.Kind.EXPIRE,
                        record));
            }
        });
        // A record that was declined, or whose tombstone has been purged, is gone without a trace.
        for (RecordName name : unlisted) {
            long version = requireNonNull(known.remove(name)).version;
            found.add(new Event.Changed(
                    Event.Changed.Kind.DELETE,
                    new RecordInfo(
                            service,
                            name,
                            version,
                            0,
                            HexFormat.of().formatHex(Sha256.of(new byte[0])),
                            null,
                            true,
                            false,
                            Attributes.NONE)));
        }
        reportsListing = true;
        return watched;
    }

    private boolean isNews(RecordInfo record, boolean exists) {
        return exists
                ? !new Known(record).equals(known.put(record.name(), new Known(record)))
                : known.remove(record.name()) != null;
    }

    /** Returns the next change. It is empty after the timeout, and may be so earlier. */
    public Optional<Event.Changed> next(Duration timeout) throws IOException {
        AnetClient connected = requireNonNull(client, "resume has not been called");
        Event event = found.isEmpty() ? connected.nextEvent(timeout).orElse(null) : null;
        if (event instanceof Event.MissedChanges || event instanceof Event.WatchesEnded) {
            resume(connected);
        } else if (event instanceof Event.Changed change) {
            // The listing may have shown this change already, or a later one.
            Known before = known.get(change.record().name());
            if ((before == null || before.version <= change.record().version())
                    && isNews(change.record(), change.kind() == Event.Changed.Kind.PUT)) {
                found.add(change);
            }
        }
        return Optional.ofNullable(found.poll());
    }
}
