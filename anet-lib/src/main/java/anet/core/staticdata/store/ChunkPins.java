package anet.core.staticdata.store;

import anet.record.ChunkId;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Chunks that are in use although no record may refer to them: being read, uploaded or fetched. */
public final class ChunkPins {
    /** Made and closed on the loop. Storage work may set it, so that it holds from the moment a record is read. */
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
