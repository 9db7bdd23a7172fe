package anet.command;

import anet.base.Json;
import anet.base.SafeText;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message that the daemon sends to a client outside any reply, such as a received query or a changed record. Later
 * versions may add kinds, so a client skips events that it does not know.
 */
public sealed interface Event extends Message {
    /** Lower codes are those of replies. */
    int FIRST_CODE = 64;

    static @Nullable Event read(Frame frame) {
        ByteReader in = frame.body();
        return switch (frame.code()) {
            case Query.CODE -> new Query(in.u16(), in.bytes());
            case Missed.CODE -> new Missed(in.varint(), in.flag());
            case Status.CODE -> new Status(in.text());
            case Changed.CODE -> Changed.read(in);
            case MissedChanges.CODE -> new MissedChanges(in.varint());
            case WatchesEnded.CODE -> new WatchesEnded();
            case Notice.CODE -> new Notice(in.text());
            default -> null;
        };
    }

    record Query(int service, byte[] data) implements Event {
        static final int CODE = 64;

        /** With the data as {@code text}, or as {@code base64} if it is not UTF-8. */
        public Json toJson() {
            String text = SafeText.decode(data);
            Json json = new Json().put("service", service).put("size", data.length);
            return SafeText.isUnicode(text)
                    ? json.put("text", text)
                    : json.put("base64", Base64.getEncoder().encodeToString(data));
        }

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
     * Queries were dropped because a receiver had stalled.
     *
     * @param certain true if this client had stalled; false if its node had, in which case the queries may still have
     *     arrived over another link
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

    /** A watched record has a new value, or is gone. */
    record Changed(Kind kind, RecordInfo record) implements Event {
        static final int CODE = 67;
        private static final List<Kind> KINDS = List.of(Kind.PUT, Kind.DELETE, Kind.EXPIRE);

        public enum Kind {
            PUT,
            DELETE,
            EXPIRE
        }

        static @Nullable Changed read(ByteReader in) {
            int kind = in.u8();
            return kind < KINDS.size()
                    ? new Changed(KINDS.get(kind), RecordInfo.read(new ByteReader(in.bytes())))
                    : null;
        }

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.u8(KINDS.indexOf(kind)).bytes(record.write(new ByteWriter()).toBytes());
        }
    }

    /** The client fell so far behind that changes were not reported. A listing shows how things stand. */
    record MissedChanges(long count) implements Event {
        static final int CODE = 68;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.varint(count);
        }
    }

    /** The static data module was restarted, and knows of no watch any more. */
    record WatchesEnded() implements Event {
        static final int CODE = 69;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {}
    }

    /** Something that the user should know, such as that a proxy chain is shorter than usual. */
    record Notice(String text) implements Event {
        static final int CODE = 70;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(text);
        }
    }
}
