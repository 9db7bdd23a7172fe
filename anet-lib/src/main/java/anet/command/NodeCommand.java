package anet.command;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * A command about registrations, status, invites or peers, which the wrapper answers without a core module. An empty
 * cluster name means the first cluster.
 */
public sealed interface NodeCommand extends Command {

    static @Nullable NodeCommand read(int code, ByteReader in) {
        return switch (code) {
            case Register.CODE -> new Register(Target.read(in), in.flag());
            case Unregister.CODE -> new Unregister(Target.read(in));
            case GetStatus.CODE -> new GetStatus();
            case PollStatus.CODE -> new PollStatus(in.varint());
            case GetInvite.CODE -> new GetInvite(in.text());
            case AddPeer.CODE -> new AddPeer(in.text(), in.text());
            case RemovePeer.CODE -> new RemovePeer(in.text());
            default -> null;
        };
    }

    /** @param listen whether the service's queries are wanted, or only the right to use the service */
    record Register(Target target, boolean listen) implements NodeCommand {
        static final int CODE = 1;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).flag(listen);
        }
    }

    record Unregister(Target target) implements NodeCommand {
        static final int CODE = 2;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out);
        }
    }

    record GetStatus() implements NodeCommand {
        static final int CODE = 3;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {}
    }

    /** Starts {@link Event.Status} events, the first at once; an interval of 0 stops them. */
    record PollStatus(long intervalMillis) implements NodeCommand {
        /** The shortest interval. A request for a shorter interval gets this value instead. */
        public static final long MIN_INTERVAL_MILLIS = 100;

        static final int CODE = 4;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.varint(intervalMillis);
        }
    }

    record GetInvite(String cluster) implements NodeCommand {
        static final int CODE = 5;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(cluster);
        }
    }

    /** @param peer an invite or an address */
    record AddPeer(String cluster, String peer) implements NodeCommand {
        static final int CODE = 6;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(cluster).text(peer);
        }
    }

    /** @param peer an address, or a prefix of a node id */
    record RemovePeer(String peer) implements NodeCommand {
        static final int CODE = 7;

        @Override
        public int code() {
            return CODE;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(peer);
        }
    }
}
