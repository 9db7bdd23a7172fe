package anet.batch.protocol;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message of the batch protocol, between a submitter ({@code anetctl batch run}) and a worker that runs its jobs. The
 * receiver skips a message of an unknown kind.
 */
public sealed interface BatchMessage {
    String PROTOCOL = "anet batch 1";
    int MAX_SLOTS = 4096;

    int PIECE_BYTES = 128 << 10;

    ByteWriter write(ByteWriter out);

    static @Nullable BatchMessage read(ByteReader in) {
        return switch (in.u8()) {
            case 1 -> new Hello(in.text(), in.text());
            case 2 -> new SendFiles();
            case 3 -> new Piece(in.bytes());
            case 4 -> new Welcome(in.count(BatchMessage.MAX_SLOTS));
            case 5 -> new Refusal(in.text());
            case 6 -> new Heartbeat();
            case 7 -> new Start(in.varint(), in.count(Integer.MAX_VALUE), in.text(), in.varint());
            case 8 -> new Stop(in.varint(), in.flag());
            case 9 -> new Started(in.varint());
            case 10 -> new Printed(in.varint(), in.flag(), in.bytes());
            case 11 ->
                new Ended(in.varint(), Ending.CODES.get(in.count(Ending.CODES.size() - 1)), in.i32(), in.varint());
            case 12 -> new Find(in.text(), in.flag());
            case 13 -> new Found(in.count(Integer.MAX_VALUE), in.varint(), in.text());
            case 14 -> new FoundAll();
            default -> null;
        };
    }

    /**
     * The submitter's first message.
     *
     * @param files the name (a hash) of the folder that the jobs need, or empty if they need no folder
     */
    record Hello(String protocol, String files) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(1).text(protocol).text(files);
        }
    }

    record SendFiles() implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(2);
        }
    }

    /** A part of the archive of the jobs' folder. An empty piece ends the archive. */
    record Piece(byte[] bytes) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(3).bytes(bytes);
        }
    }

    record Welcome(int slots) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(4).varint(slots);
        }
    }

    record Refusal(String reason) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(5).text(reason);
        }
    }

    /**
     * Shows that the worker is alive. The channel alone cannot, as it stays up for as long as the worker's daemon does.
     */
    record Heartbeat() implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(6);
        }
    }

    /**
     * Asks the worker to run a job.
     *
     * @param timeoutMillis 0 for no timeout
     */
    record Start(long attemptId, int job, String command, long timeoutMillis) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(7).varint(attemptId).varint(job).text(command).varint(timeoutMillis);
        }
    }

    record Stop(long attemptId, boolean onlyIfWaiting) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(8).varint(attemptId).flag(onlyIfWaiting);
        }
    }

    record Started(long attemptId) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(9).varint(attemptId);
        }
    }

    record Printed(long attemptId, boolean stderr, byte[] bytes) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(10).varint(attemptId).flag(stderr).bytes(bytes);
        }
    }

    enum Ending {
        EXITED,
        TIMED_OUT,
        /** Ended by {@code batch kill}. */
        KILLED,
        /** Ended by a {@link Stop}. */
        STOPPED;

        private static final List<Ending> CODES = List.of(EXITED, TIMED_OUT, KILLED, STOPPED);
    }

    /** Reports how an attempt ended. The worker sends one for each {@link Start}, after all of the job's output. */
    record Ended(long attemptId, Ending ending, int exitCode, long millis) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(11)
                    .varint(attemptId)
                    .varint(Ending.CODES.indexOf(ending))
                    .i32(exitCode)
                    .varint(millis);
        }
    }

    record Find(String text, boolean kill) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(12).text(text).flag(kill);
        }
    }

    record Found(int job, long millis, String command) implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(13).varint(job).varint(millis).text(command);
        }
    }

    record FoundAll() implements BatchMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(14);
        }
    }
}
