package anet.core.staticdata.chunk;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the store knows of one chunk: whether and where it has the bytes, and which scopes use it.
 *
 * <pre>u8 state, for a data chunk that is stored (u64 pack, u32 offset, u32 checksum), list(text scope, flag held, varint references)</pre>
 */
final class ChunkRow {
    /** The numbers are stored. */
    static final int ABSENT = 0;

    static final int STORED = 1;

    /** The bytes could not be read. They keep their place until a good copy comes, in case the fault passes. */
    static final int DAMAGED = 2;

    /** One scope's use of the chunk. Without references it is garbage. */
    static final class Use {
        /** Whether the bytes have come through this scope. Until they have, the scope must not learn that they are stored. */
        boolean held;

        long references;

        /** Whether the table of garbage lists this use. */
        boolean listed;

        /** Set when the use has just become garbage, or is to be kept for another time. */
        @Nullable
        Long dueMillis;
    }

    final ChunkId id;
    final Map<String, Use> uses = new LinkedHashMap<>(2);
    int state;

    @Nullable
    Location location;

    boolean changed;

    ChunkRow(ChunkId id, byte @Nullable [] stored) {
        this.id = id;
        if (stored == null) {
            return;
        }
        ByteReader in = new ByteReader(stored);
        state = in.u8();
        location = state == ABSENT || id.index() ? null : new Location(in.i64(), in.i32(), in.i32());
        for (long count = in.varint(); count > 0; count--) {
            Use use = new Use();
            uses.put(in.text(), use);
            use.held = in.flag();
            use.references = in.varint();
            use.listed = use.references == 0;
        }
    }

    /** Returns the scope's use, which may be new, for the caller to change. */
    Use change(String scope) {
        changed = true;
        return uses.computeIfAbsent(scope, unused -> new Use());
    }

    byte[] toBytes() {
        ByteWriter out = new ByteWriter(32).u8(state);
        if (location != null) {
            out.i64(location.pack()).i32(location.offset()).i32(location.checksum());
        }
        out.varint(uses.size());
        uses.forEach((scope, use) -> out.text(scope).flag(use.held).varint(use.references));
        return out.toBytes();
    }
}
