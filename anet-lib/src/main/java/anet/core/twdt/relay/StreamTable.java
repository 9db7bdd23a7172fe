package anet.core.twdt.relay;

import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OutgoingMessage;
import anet.module.ModuleContext;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Multiplexes numbered streams over one proxy chain. Each stream is a {@link MessagePipe} towards the other end of a
 * channel. The proxy assigns the numbers.
 */
public final class StreamTable {
    private final ModuleContext context;
    private final Consumer<OutgoingMessage> chain;
    private final Map<Integer, MessagePipe> streams = new LinkedHashMap<>();

    public StreamTable(ModuleContext context, Consumer<OutgoingMessage> chain) {
        this.context = context;
        this.chain = chain;
    }

    public MessagePipe add(int number) {
        MessagePipe stream = new MessagePipe(context) {
            @Override
            protected void transmit(OutgoingMessage message) {
                chain.accept(message.after(new ByteWriter(1 + Integer.BYTES)
                        .u8(ChainMessage.STREAM)
                        .i32(number)));
            }

            @Override
            protected void release() {
                streams.remove(number);
                chain.accept(OutgoingMessage.of(
                        new ByteWriter().u8(ChainMessage.END_STREAM).i32(number).toBytes()));
            }
        };
        if (streams.putIfAbsent(number, stream) != null) {
            throw new MalformedException("a stream number is used twice");
        }
        return stream;
    }

    /** Handles the message if it is about a stream, and returns whether it was. */
    public boolean received(int kind, ByteReader in) {
        if (kind != ChainMessage.STREAM && kind != ChainMessage.END_STREAM) {
            return false;
        }
        int number = in.i32();
        MessagePipe stream = kind == ChainMessage.STREAM ? streams.get(number) : streams.remove(number);
        if (stream != null && kind == ChainMessage.STREAM) {
            stream.deliver(in);
        } else if (stream != null) {
            stream.lose();
        }
        return true;
    }

    public int size() {
        return streams.size();
    }

    public void lose() {
        List<MessagePipe> all = List.copyOf(streams.values());
        streams.clear();
        all.forEach(MessagePipe::lose);
    }
}
