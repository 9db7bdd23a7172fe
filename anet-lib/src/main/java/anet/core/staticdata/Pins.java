package anet.core.staticdata;

import anet.record.ChunkId;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Chunks that are in use although no record may refer to them: being read, uploaded or fetched. */
final class Pins {
    /** Made and closed on the loop. Storage work may set it, so that it holds from the moment a record is read. */
    final class Pin {
        private volatile List<ChunkId> ids = List.of();

        void set(List<ChunkId> held) {
            ids = held;
        }

        void close() {
            open.remove(this);
        }
    }

    private final Set<Pin> open = ConcurrentHashMap.newKeySet();

    Pin open() {
        Pin pin = new Pin();
        open.add(pin);
        return pin;
    }

    Set<ChunkId> all() {
        return open.stream().flatMap(pin -> pin.ids.stream()).collect(Collectors.toSet());
    }
}
