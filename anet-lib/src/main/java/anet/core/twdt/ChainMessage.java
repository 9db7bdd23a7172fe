package anet.core.twdt;

import anet.command.Command;
import anet.command.Message;
import anet.command.SendQueries;
import anet.packet.ByteWriter;

/** The first byte of what an end and a relay of its chain say to each other, inside that relay's layer. */
final class ChainMessage {
    /** The rest is for, or from, the next relay. */
    static final int ONWARD = 0;
    /** 16 bytes node id, then the start of that node's handshake. */
    static final int EXTEND = 1;

    static final int PING = 2;
    /** 32 bytes tag: this chain answers lookups for it. */
    static final int REGISTER = 3;

    static final int UNREGISTER = 4;
    /** 32 bytes tag, flag whether a remembered answer will do. */
    static final int LOOKUP = 5;
    /** From the proxy: 32 bytes tag, u32 stream to somebody who claims it. */
    static final int FOUND = 6;
    /** From the proxy: 32 bytes tag, u32 stream from somebody who looked it up. */
    static final int INCOMING = 7;
    /** u32 stream, then a message of that stream. */
    static final int STREAM = 8;

    static final int END_STREAM = 9;
    /** A frame of the client protocol, without its length: a command for the proxy to run as its own, or the reply. */
    static final int ERRAND = 10;

    private ChainMessage() {}

    static Payload onward(Payload rest) {
        return rest.after(new ByteWriter(1).u8(ONWARD));
    }

    static ByteWriter errand(int id, Message message) {
        ByteWriter out = new ByteWriter().u8(ERRAND).u8(message.code()).i32(id);
        message.write(out);
        return out;
    }

    /** What an errand of that many bytes takes in the proxy's memory. */
    static int weigh(Command command, int bytes) {
        return bytes
                + 256
                + (command instanceof SendQueries queries
                        ? 32 * queries.payloads().size()
                        : 0);
    }
}
