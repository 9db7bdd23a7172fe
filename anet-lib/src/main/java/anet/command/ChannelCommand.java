package anet.command;

import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command that opens, accepts, reads, writes or ends a two-way channel. A key is the name of one of the node's keys,
 * or empty for a one-time key.
 */
public sealed interface ChannelCommand extends ServiceCommand {
    /** The number of hops that asks for the default: three relays, or as many as are available. */
    int DEFAULT_HOPS = 255;

    int MAX_HOPS = 8;
    int MAX_PIECE_BYTES = 512 << 10;
    int FIRST_CODE = 48;
    int LAST_CODE = 53;

    static @Nullable ChannelCommand read(int code, ByteReader in) {
        Target target = Target.read(in);
        return switch (code) {
            case 48 ->
                new Listen(
                        target,
                        in.text(),
                        in.u8(),
                        in.flag(),
                        in.list(4096, member -> new VerifyingKey(member.raw(VerifyingKey.BYTES))));
            case 49 -> new Accept(target, in.varint());
            case 50 -> new Open(target, in.text(), in.text(), in.text(), in.text(), in.u8(), in.varint(), in.flag());
            case 51 -> new Read(target, in.varint(), in.count(MAX_PIECE_BYTES));
            case 52 -> new Write(target, in.varint(), in.bytes(MAX_PIECE_BYTES));
            case 53 -> End.read(target, in);
            default -> null;
        };
    }

    /**
     * Answered, once the address can be found, with the listener's id and address.
     *
     * @param once whether the listener takes one channel only
     * @param allowed the openers' keys; none for anyone
     */
    record Listen(Target target, String key, int hops, boolean once, List<VerifyingKey> allowed)
            implements ChannelCommand {
        @Override
        public int code() {
            return 48;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).text(key).u8(hops).flag(once).list(allowed, (member, key) -> member.raw(key.toBytes()));
        }
    }

    /** Answered with the next channel's id, and its opener's key. */
    record Accept(Target target, long listener) implements ChannelCommand {
        @Override
        public int code() {
            return 49;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).varint(listener);
        }
    }

    /**
     * @param protocol {@code anet}, for which the address is a public key; or {@code tcp}, for HOST:PORT in a subnet
     * @param detached whether the channel outlasts the client, and any client may use it
     */
    record Open(
            Target target,
            String protocol,
            String address,
            String subnet,
            String key,
            int hops,
            long timeoutMillis,
            boolean detached)
            implements ChannelCommand {
        @Override
        public int code() {
            return 50;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out)
                    .text(protocol)
                    .text(address)
                    .text(subnet)
                    .text(key)
                    .u8(hops)
                    .varint(timeoutMillis)
                    .flag(detached);
        }
    }

    /** Answered with at least one byte, or with none at the end. */
    record Read(Target target, long channel, int maxBytes) implements ChannelCommand {
        @Override
        public int code() {
            return 51;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).varint(channel).varint(maxBytes);
        }
    }

    /** Writes to a channel. A write without bytes waits for room, and is answered with how much may then be written. */
    record Write(Target target, long channel, byte[] bytes) implements ChannelCommand {
        @Override
        public int code() {
            return 52;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).varint(channel).bytes(bytes);
        }
    }

    enum Ending {
        /** Nothing more will be written. */
        OUTPUT,
        /** All that was read, to its end, is safely dealt with: the other end may succeed. */
        INPUT,
        /** Wait until both ends have sent {@link #OUTPUT} and {@link #INPUT}, then forget the channel. */
        AWAIT,
        /** End the output, wait until it has been read, and forget the channel whatever is left to read. */
        CLOSE,
        /** Break the channel, or stop the listener. */
        ABORT
    }

    record End(Target target, long channel, Ending ending) implements ChannelCommand {
        private static final List<Ending> ENDINGS =
                List.of(Ending.OUTPUT, Ending.INPUT, Ending.AWAIT, Ending.CLOSE, Ending.ABORT);

        static End read(Target target, ByteReader in) {
            return new End(target, in.varint(), ENDINGS.get(in.count(ENDINGS.size() - 1)));
        }

        @Override
        public int code() {
            return 53;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).varint(channel).varint(ENDINGS.indexOf(ending));
        }
    }
}
