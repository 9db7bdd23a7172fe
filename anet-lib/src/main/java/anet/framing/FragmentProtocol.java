package anet.framing;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parsers;
import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import anet.packet.MalformedException;
import anet.transform.pipeline.Decoder;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code fragment} packet protocol. It splits packets into fragments, so that a large packet does not hold up small
 * ones in the link's other lanes (control, query and bulk). A fragment is:
 *
 * <pre>u8 lane, u16 length, the next bytes of that lane's packet</pre>
 *
 * A packet's first fragment holds at least its size field, and no fragment holds bytes of two packets.
 */
public final class FragmentProtocol implements PacketProtocol {
    private static final int HEADER_BYTES = 3;
    private static final int LANES = 3;
    private static final int MIN_FRAGMENT_BYTES = 64;

    @Option(
            names = "--size",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description =
                    "The largest fragment (16K). Smaller ones let urgent packets through sooner on a slow link, at 3 bytes each.")
    private long fragmentBytes = 16 << 10;

    @Override
    public String name() {
        return "fragment";
    }

    @Override
    public String summary() {
        return "Splits large packets so that they do not hold up small ones.";
    }

    @Override
    public void checkArgs() throws AnetException {
        if (fragmentBytes < MIN_FRAGMENT_BYTES || fragmentBytes > 0xFFFF) {
            throw Failure.INVALID.because("--size must be between " + MIN_FRAGMENT_BYTES + " and 65535 bytes");
        }
    }

    @Override
    public int write(Connection.Lane lane, Aep packet, int offset, ByteBuf out) {
        int length = (int) Math.min(fragmentBytes, packet.size() - offset);
        int number =
                switch (lane) {
                    case CONTROL -> 0;
                    case QUERY -> 1;
                    case BULK -> 2;
                };
        out.writeMedium(number << 16 | length).writeBytes(packet.bytes(), offset, length);
        return offset + length;
    }

    @Override
    public Decoder newDecoder() {
        return new Reassembly();
    }

    private static final class Reassembly implements Decoder {
        private static final byte[] NONE = {};

        /**
         * The most that is allocated on a packet's size field alone. A larger packet's buffer grows as its bytes
         * arrive, so a peer must really send the bytes to take up the memory.
         */
        private static final int MAX_PREALLOCATED_BYTES = 128 << 10;

        private final byte[][] packets = {NONE, NONE, NONE};
        private final int[] sizes = new int[LANES];
        private final int[] filled = new int[LANES];

        /**
         * The lane of the fragment that is arriving. The fragment's bytes are copied as they come, so that Netty need
         * not join its buffers.
         */
        private int lane;

        private int left;

        @Override
        public @Nullable Aep read(ByteBuf in) {
            while ((left > 0 || begin(in)) && in.isReadable()) {
                int count = Math.min(left, in.readableBytes());
                in.readBytes(packets[lane], filled[lane], count);
                left -= count;
                filled[lane] += count;
                if (filled[lane] == sizes[lane]) {
                    byte[] packet = packets[lane];
                    filled[lane] = 0;
                    packets[lane] = NONE;
                    return Aep.parse(packet);
                }
            }
            return null;
        }

        /** Reads a fragment's header and makes room for it, if enough has arrived. */
        private boolean begin(ByteBuf in) {
            if (in.readableBytes() < HEADER_BYTES) {
                return false;
            }
            int header = in.getUnsignedMedium(in.readerIndex());
            int length = header & 0xFFFF;
            lane = header >>> 16;
            if (lane >= LANES || length < (filled[lane] == 0 ? Integer.BYTES : 1)) {
                throw new MalformedException("a fragment claims " + length + " bytes in lane " + lane);
            }
            if (filled[lane] == 0) {
                if (in.readableBytes() < HEADER_BYTES + Integer.BYTES) {
                    return false;
                }
                sizes[lane] = Aep.checkSize(in.getInt(in.readerIndex() + HEADER_BYTES));
                packets[lane] = new byte[Math.min(sizes[lane], MAX_PREALLOCATED_BYTES)];
            }
            if (length > sizes[lane] - filled[lane]) {
                throw new MalformedException("a fragment runs past the end of its packet");
            }
            if (length > packets[lane].length - filled[lane]) {
                packets[lane] = Arrays.copyOf(packets[lane], Math.min(sizes[lane], 2 * packets[lane].length));
            }
            in.skipBytes(HEADER_BYTES);
            left = length;
            return true;
        }
    }
}
