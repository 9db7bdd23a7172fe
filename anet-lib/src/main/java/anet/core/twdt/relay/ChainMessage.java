package anet.core.twdt.relay;

import anet.command.Command;
import anet.command.Message;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.core.twdt.circuit.OutgoingMessage;
import anet.packet.ByteWriter;

/**
 * The kinds of message between the node that built a chain and one of the chain's relays. The kind is the first byte
 * inside that relay's onion layer.
 */
public final class ChainMessage {
    /** The rest is for, or from, the next relay. */
    public static final int ONWARD = 0;
    /** 16 bytes node id, then the start of that node's handshake. */
    public static final int EXTEND = 1;

    public static final int PING = 2;
    /** 32 bytes tag: this chain answers lookups for it. */
    public static final int REGISTER = 3;

    public static final int UNREGISTER = 4;
    /** 32 bytes tag, flag whether a cached route may be used. */
    public static final int LOOKUP = 5;
    /** From the proxy: 32 bytes tag, u32 number of a new stream to a node that claims the tag. */
    public static final int FOUND = 6;
    /** From the proxy: 32 bytes tag, u32 number of a new stream from a node that looked the tag up. */
    public static final int INCOMING = 7;
    /** u32 stream, then a message of that stream. */
    public static final int STREAM = 8;

    public static final int END_STREAM = 9;
    /** A frame of the client protocol, without its length: a command for the proxy to run as its own, or the reply. */
    public static final int PROXIED_COMMAND = 10;

    /** All later messages, in both directions, are padded. A relay of the first version does not know this kind or the next. */
    public static final int PAD = 11;

    /** u32 bytes a second of cover, or 0. All later messages are the cells of a standing chain. */
    public static final int STAND = 12;

    private ChainMessage() {}

    public static OutgoingMessage onward(OutgoingMessage rest) {
        return rest.after(new ByteWriter(1).u8(ONWARD));
    }

    public static ByteWriter proxiedCommand(int id, Message message) {
        ByteWriter out = new ByteWriter().u8(PROXIED_COMMAND).u8(message.code()).i32(id);
        message.write(out);
        return out;
    }

    /** Estimates the memory that a proxied command of that many bytes takes at the proxy. */
    public static int memoryCost(Command command, int bytes) {
        return bytes
                + 256
                + ((command instanceof SendOnTopic send ? send.queries() : command) instanceof SendQueries queries
                        ? 32 * queries.payloads().size()
                        : 0);
    }
}
