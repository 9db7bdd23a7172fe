package anet.command;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import org.jspecify.annotations.Nullable;

/** What the daemon tells a client unasked. More kinds may come, so a client passes over those that it does not know. */
public sealed interface Event extends Message {
    /** Lower codes are those of replies. */
    int FIRST_CODE = 64;

    static @Nullable Event read(Frame frame) {
        ByteReader in = frame.body();
        return switch (frame.code()) {
            case Query.CODE -> new Query(in.u16(), in.bytes());
            case Missed.CODE -> new Missed(in.varint(), in.flag());
            case Status.CODE -> new Status(in.text());
            default -> null;
        };
    }

    record Query(int service, byte[] data) implements Event {
        static final int CODE = 64;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.u16(service).bytes(data);
        }
    }

    /**
     * Queries were shed because somebody was stalled.
     *
     * @param certain true if it was this client; false if it was its node, which another link may have served
     */
    record Missed(long count, boolean certain) implements Event {
        static final int CODE = 65;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.varint(count).flag(certain);
        }
    }

    record Status(String json) implements Event {
        static final int CODE = 66;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(json);
        }
    }
}
