package anet.command;

import anet.packet.ByteWriter;

/** The body of one frame of the client protocol. */
public interface Message {
    int code();

    void write(ByteWriter out);
}
