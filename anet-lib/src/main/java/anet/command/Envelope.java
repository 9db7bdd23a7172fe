package anet.command;

import anet.packet.ByteWriter;

/**
 * Wraps a frame of a further session, so that several sessions can share one client connection. The outer frame's
 * request id is the session's number. Each session has its own registrations, credit and channels, as if it were a
 * connection.
 *
 * @param frame the inner frame with its length prefix; a client sends an empty array to end the session
 */
public record Envelope(byte[] frame) implements Message {
    public static final int CODE = 63;
    public static final int MAX_SESSIONS = 64;
    /** The bytes that an envelope adds to a frame. */
    public static final int OVERHEAD_BYTES = 9;

    /** Returns the frame inside an envelope. */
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
