package anet.command;

import anet.base.Json;
import anet.base.SafeText;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import java.time.Instant;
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
            case OnTopic.CODE -> new OnTopic(in.text(), new Query(in.u16(), in.bytes()));
            case Question.CODE ->
                new Question(in.text(), Instant.ofEpochMilli(in.i64()), in.text(), new Query(in.u16(), in.bytes()));
            default -> null;
        };
    }

    record Query(int service, byte[] data) implements Event {
        static final int CODE = 64;

        /** With the data as {@code text}, or as {@code base64} if it is not UTF-8. */
        public Json toJson() {
            return SafeText.putData(new Json().put("service", service).put("size", data.length), data);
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

    /** A query that has a topic. Only a client that has subscribed gets this in place of a {@link Query}. */
    record OnTopic(String topic, Query query) implements Event {
        static final int CODE = 71;

        public Json toJson() {
            return query.toJson().put("topic", topic);
        }

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            query.write(out.text(topic));
        }
    }

    /**
     * A question for a client that has offered to answer.
     *
     * @param id names the question in the answer
     * @param deadline when the asker stops waiting, by this machine's clock
     * @param topic empty if it has none
     */
    record Question(String id, Instant deadline, String topic, Query query) implements Event {
        static final int CODE = 72;

        public Json toJson() {
            return query.toJson().put("topic", topic.isEmpty() ? null : topic).put("id", id);
        }

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            query.write(out.text(id).i64(deadline.toEpochMilli()).text(topic));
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
