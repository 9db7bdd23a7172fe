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

    /** Returns a compressed packet if that saves an eighth of the bytes, and else the given one. */
    public static Aep compress(Aep plain) {
        int size = plain.size() - plain.headerSize();
        byte[] compressed = new byte[(int) Zstd.compressBound(size)];
        int length = (int) Zstd.compressByteArray(
                compressed, 0, compressed.length, plain.bytes(), plain.headerSize(), size, LEVEL);
        return length <= size - size / 8 ? of(plain.service(), ZSTD, ByteBuffer.wrap(compressed, 0, length)) : plain;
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
