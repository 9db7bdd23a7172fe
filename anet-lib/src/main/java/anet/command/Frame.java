package anet.command;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;

/**
 * One frame of the protocol between a client and the daemon, in either direction.
 *
 * <pre>u32 length of the rest, u8 code, u32 request id, body</pre>
 *
 * @param requestId chosen by the client and repeated in the reply; 0 for events and credit
 */
public record Frame(int code, int requestId, ByteReader body) {
    public static final int MAX_BYTES = 2 << 20;
    /** The bytes of event frames that a daemon may send ahead of the client's credit. */
    public static final int EVENT_WINDOW_BYTES = 512 << 10;
    /** The daemon stops reading from a client with more unanswered commands than this, or more bytes of them. */
    public static final int MAX_UNANSWERED = 4096;

    public static final int MAX_UNANSWERED_BYTES = 4 << 20;
    private static final int MIN_BYTES = 5;

    public static byte[] encode(int requestId, Message message) {
        return append(new ByteWriter(256), requestId, message).toBytes();
    }

    public static ByteWriter append(ByteWriter out, int requestId, Message message) {
        int start = out.size();
        message.write(out.i32(0).u8(message.code()).i32(requestId));
        return out.setI32(start, out.size() - start - Integer.BYTES);
    }

    /** Returns a frame's first four bytes as its length, and throws if that length is outside the limits. */
    public static int checkLength(int claimed) {
        if (claimed < MIN_BYTES || claimed > MAX_BYTES) {
            throw new MalformedException("a frame claims " + Integer.toUnsignedString(claimed)
                    + " bytes, outside the limits of " + MIN_BYTES + " to " + MAX_BYTES);
        }
        return claimed;
    }

    /** @param bytes a frame after its length */
    public static Frame parse(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        return new Frame(in.u8(), in.i32(), in);
    }
}
