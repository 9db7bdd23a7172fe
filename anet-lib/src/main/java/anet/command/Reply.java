package anet.command;

import anet.base.AnetException;
import anet.base.Failure;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.record.RecordInfo;
import java.util.List;

/** The daemon's answer to one {@link Command}. A client ignores bytes after the fields that it knows. */
public sealed interface Reply extends Message {
    Reply DONE = new Done(List.of());

    static Reply read(Frame frame) {
        ByteReader in = frame.body();
        return switch (frame.code()) {
            case Done.CODE -> new Done(in.list(Frame.MAX_BYTES, ByteReader::text));
            case Failed.CODE -> new Failed(Failure.ofCode(in.u8()).because(in.text(), in.text()));
            case Text.CODE -> new Text(in.text());
            case Value.CODE -> new Value(RecordInfo.read(new ByteReader(in.bytes())), in.bytes());
            case Page.CODE ->
                new Page(
                        in.list(Frame.MAX_BYTES, member -> RecordInfo.read(new ByteReader(member.bytes()))),
                        in.bytes());
            case Bytes.CODE -> new Bytes(in.bytes());
            case Count.CODE -> new Count(in.varint(), in.text());
            default -> throw new MalformedException("the reply has the unknown code " + frame.code());
        };
    }

    /** @param warnings what the user should know although the command worked */
    record Done(List<String> warnings) implements Reply {
        static final int CODE = 1;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.list(warnings, ByteWriter::text);
        }
    }

    record Failed(AnetException error) implements Reply {
        static final int CODE = 2;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.u8(error.failure().code()).text(error.getMessage()).text(error.hint());
        }
    }

    record Text(String text) implements Reply {
        static final int CODE = 3;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(text);
        }
    }

    /** A record's metadata. The reply to a get also holds the value, if the value is small. */
    record Value(RecordInfo info, byte[] value) implements Reply {
        static final int CODE = 4;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.bytes(info.write(new ByteWriter()).toBytes()).bytes(value);
        }
    }

    /** @param cursor asks for the next page; empty after the last */
    record Page(List<RecordInfo> records, byte[] cursor) implements Reply {
        static final int CODE = 5;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.list(
                            records,
                            (member, info) ->
                                    member.bytes(info.write(new ByteWriter()).toBytes()))
                    .bytes(cursor);
        }
    }

    record Bytes(byte[] bytes) implements Reply {
        static final int CODE = 6;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.bytes(bytes);
        }
    }

    /** An id or an amount, with a text that goes with it, such as a listener's id and its address. */
    record Count(long count, String label) implements Reply {
        static final int CODE = 7;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.varint(count).text(label);
        }
    }
}
