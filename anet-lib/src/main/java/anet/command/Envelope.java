package anet.command;

import anet.packet.ByteWriter;

/**
 * A frame of a further session on one connection, whose number is the outer frame's request id. Each session has its own
 * registrations, credit and channels, as if it were a connection.
 *
 * @param frame with its length; none, from the client, ends the session
 */
public record Envelope(byte[] frame) implements Message {
    public static final int CODE = 63;
    public static final int MAX_SESSIONS = 64;
    /** What it adds to a frame. */
    public static final int OVERHEAD_BYTES = 9;

    /** The frame inside one. */
    public static Frame open(Frame envelope) {
        Frame.checkLength(envelope.body().i32());
        return Frame.parse(envelope.body().rest());
    }

    @Override
    public int code() {
        return CODE;
    }

    @Override
    public void write(ByteWriter out) {
        out.raw(frame);
    }
}
