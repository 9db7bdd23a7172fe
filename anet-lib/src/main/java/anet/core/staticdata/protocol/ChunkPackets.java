package anet.core.staticdata.protocol;

import anet.core.staticdata.chunk.Chunk;
import anet.packet.Aep;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import anet.record.ChunkId;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.util.Native;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Wraps a chunk in a packet, compressed where that pays, and unwraps it. */
public final class ChunkPackets {
    private static final FormatTag ZSTD = FormatTag.of("ZSTD");
    private static final int LEVEL = 1;

    /** Has room for a chunk, followed by its compressed form. */
    private static final ThreadLocal<byte[]> SCRATCH = ThreadLocal.withInitial(
            () -> new byte[ChunkId.MAX_DATA_BYTES + (int) Zstd.compressBound(ChunkId.MAX_DATA_BYTES)]);

    /** Holds the answer, so that the native library is loaded only by a node that moves chunks. */
    private static final class Library {
        static final boolean LOADS = loads();

        private static boolean loads() {
            try {
                Native.load();
                return true;
            } catch (LinkageError e) {
                return false;
            }
        }
    }

    private ChunkPackets() {}

    /** Whether this machine can compress and decompress. */
    public static boolean canCompress() {
        return Library.LOADS;
    }

    public static Aep of(int service, ByteBuffer content) {
        return of(service, FormatTag.NULL, content);
    }

    private static Aep of(int service, FormatTag format, ByteBuffer data) {
        return Aep.parse(Aep.begin(PacketType.CHUNK, service, format, 0, 0, data.remaining())
                .raw(data)
                .toBytes());
    }

    /** Returns a compressed packet if that saves an eighth of the bytes, and else a plain one. */
    public static Aep compressed(int service, ByteBuffer content) {
        int size = content.remaining();
        byte[] scratch = SCRATCH.get();
        content.get(content.position(), scratch, 0, size);
        int length = (int) Zstd.compressByteArray(scratch, size, scratch.length - size, scratch, 0, size, LEVEL);
        return length <= size - size / 8
                ? of(service, ZSTD, ByteBuffer.wrap(scratch, size, length))
                : of(service, content);
    }

    /** The chunk that the packet holds, or null if the packet does not hold the chunk of that id. */
    public static @Nullable Chunk unwrap(Aep packet, ChunkId id) {
        ByteBuffer content = packet.data().view();
        if (packet.format().equals(ZSTD) && !id.index() && canCompress()) {
            byte[] plain = new byte[id.size()];
            try {
                long length = Zstd.decompressByteArray(
                        plain, 0, plain.length, packet.bytes(), content.position(), content.remaining());
                content = ByteBuffer.wrap(plain, 0, (int) length);
            } catch (ZstdException notThatChunk) {
                return null;
            }
        }
        return id.names(content) ? new Chunk(id, content) : null;
    }
}
