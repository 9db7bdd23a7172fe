package anet.core.twdt;

import anet.module.ModuleContext;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The streams that share one chain, each a pipe of its own. The proxy numbers them. */
final class StreamTable {
    private final ModuleContext context;
    private final Consumer<Payload> chain;
    private final Map<Integer, Pipe> streams = new LinkedHashMap<>();

    StreamTable(ModuleContext context, Consumer<Payload> chain) {
        this.context = context;
        this.chain = chain;
    }

    Pipe add(int number) {
        Pipe stream = new Pipe(context) {
            @Override
            void transmit(Payload message) {
                chain.accept(message.after(new ByteWriter(1 + Integer.BYTES)
                        .u8(ChainMessage.STREAM)
                        .i32(number)));
            }

            @Override
            void release() {
                streams.remove(number);
                chain.accept(Payload.of(
                        new ByteWriter().u8(ChainMessage.END_STREAM).i32(number).toBytes()));
            }
        };
        if (streams.putIfAbsent(number, stream) != null) {
            throw new MalformedException("a stream number is used twice");
        }
        return stream;
    }

    /** Returns whether it was a message about a stream. */
    boolean received(int kind, ByteReader in) {
        if (kind != ChainMessage.STREAM && kind != ChainMessage.END_STREAM) {
            return false;
        }
        int number = in.i32();
        Pipe stream = kind == ChainMessage.STREAM ? streams.get(number) : streams.remove(number);
        if (stream != null && kind == ChainMessage.STREAM) {
            stream.deliver(in);
        } else if (stream != null) {
            stream.lose();
        }
        return true;
    }

    int size() {
        return streams.size();
    }

    void lose() {
        List<Pipe> all = List.copyOf(streams.values());
        streams.clear();
        all.forEach(Pipe::lose);
    }
}
