package anet.command;

import anet.packet.ByteWriter;

/** The body of one frame of the protocol between a client and the daemon, such as a command, a reply or an event. */
public interface Message {
    int code();

    void write(ByteWriter out);
}
