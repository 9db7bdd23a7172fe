package anet.command;

import anet.base.AnetException;
import anet.base.Failure;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.record.StaticRecord;
import org.jspecify.annotations.Nullable;

/** A command for the static data module. */
public sealed interface StaticCommand extends ServiceCommand {

    static @Nullable StaticCommand read(int code, ByteReader in) {
        return switch (code) {
            case Put.CODE -> new Put(Target.read(in), RecordName.read(in), in.bytes());
            case Get.CODE -> new Get(Target.read(in), RecordName.read(in));
            case ListRecords.CODE -> new ListRecords(Target.read(in), RecordFilter.read(in), in.bytes());
            case Delete.CODE -> new Delete(Target.read(in), RecordName.read(in));
            default -> null;
        };
    }

    static AnetException tooLarge() {
        return Failure.REFUSED.because(
                "the value is over the limit of " + StaticRecord.MAX_VALUE_BYTES + " bytes (1 MiB)");
    }

    record Put(Target target, RecordName name, byte[] value) implements StaticCommand {
        static final int CODE = 32;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            name.write(target.write(out)).bytes(value);
        }
    }

    record Get(Target target, RecordName name) implements StaticCommand {
        static final int CODE = 33;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            name.write(target.write(out));
        }
    }

    /** @param cursor empty at first, then that of the page before */
    record ListRecords(Target target, RecordFilter filter, byte[] cursor) implements StaticCommand {
        static final int CODE = 34;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            filter.write(target.write(out)).bytes(cursor);
        }
    }

    record Delete(Target target, RecordName name) implements StaticCommand {
        static final int CODE = 35;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            name.write(target.write(out));
        }
    }
}
