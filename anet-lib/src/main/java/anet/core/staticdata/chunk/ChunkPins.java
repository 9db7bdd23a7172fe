package anet.core.staticdata.chunk;

import anet.record.ChunkId;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * Keeps the garbage collector away from chunks that are being read, uploaded or fetched, and to which no stored record
 * may refer at the moment.
 */
public final class ChunkPins {
    /**
     * One operation's list of pinned chunks. A pin is opened and closed on the event loop. Storage work may set the
     * list, so that the chunks are pinned from the moment their record is read.
     */
    public final class Pin {
        private volatile List<ChunkId> ids = List.of();

        public void set(List<ChunkId> held) {
            ids = held;
        }

        public void close() {
            open.remove(this);
        }
    }

    private final Set<Pin> open = ConcurrentHashMap.newKeySet();

    public Pin open() {
        Pin pin = new Pin();
        open.add(pin);
        return pin;
    }

    Set<ChunkId> all() {
        return open.stream().flatMap(pin -> pin.ids.stream()).collect(Collectors.toSet());
    }
}
