package anet.command;

import anet.packet.ByteWriter;

/**
 * Flow control for events: tells the daemon that the client has consumed this many bytes of event frames, so that the
 * daemon may send as many again. It has no reply.
 */
public record Credit(int bytes) implements Message {
    public static final int CODE = 0;

    @Override
    public int code() {
        return CODE;
    }

    @Override
    public void write(ByteWriter out) {
        out.varint(bytes);
    }
}
