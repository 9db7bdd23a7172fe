package anet.sdk;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.ChannelCommand;
import anet.command.Command;
import anet.command.Reply;
import anet.command.Target;
import anet.crypto.VerifyingKey;
import anet.packet.Address;
import anet.packet.HostPort;
import java.io.Closeable;
import java.util.List;

/** Opens and accepts two-way channels on a registered service. Get an instance from {@link Service#channels}. */
public final class ChannelService {
    private final DaemonConnection connection;
    private final Target target;

    ChannelService(DaemonConnection connection, Target target) {
        this.connection = connection;
        this.target = target;
    }

    /**
     * Opens a channel to the listener with that public key. Fails with {@link Failure#NOT_FOUND} if the address is
     * unknown, and with {@link Failure#REFUSED} if the listener does not allow the opener's key.
     */
    public TwoWayChannel open(VerifyingKey address, ChannelOptions options) throws AnetException {
        return open("anet", address.toString(), "", options, false);
    }

    /** Opens a TCP connection from a node that offers the subnet as an exit. */
    public TwoWayChannel openTcp(HostPort address, String subnet, ChannelOptions options) throws AnetException {
        return open(Address.TCP, address.toString(), subnet, options, false);
    }

    /**
     * Opens a channel by either protocol: {@code anet} to a public key, or {@code tcp} to HOST:PORT in a subnet.
     *
     * @param detached whether the channel stays with the daemon when this client closes, for {@link #byId}
     */
    public TwoWayChannel open(String protocol, String address, String subnet, ChannelOptions options, boolean detached)
            throws AnetException {
        return new TwoWayChannel(
                connection,
                target,
                count(new ChannelCommand.Open(
                        target,
                        protocol,
                        address,
                        subnet,
                        options.key(),
                        options.hops(),
                        options.timeout().toMillis(),
                        detached)),
                detached);
    }

    /** Returns the detached channel with that id. */
    public TwoWayChannel byId(long id) {
        return new TwoWayChannel(connection, target, new Reply.Count(id, ""), true);
    }

    /**
     * Starts listening for channels, and returns once other nodes can find the listener's address.
     *
     * @param allowed the keys that may open a channel; none for anyone
     * @param once whether to take one channel only
     */
    public Listener listen(ChannelOptions options, List<VerifyingKey> allowed, boolean once) throws AnetException {
        return new Listener(count(new ChannelCommand.Listen(target, options.key(), options.hops(), once, allowed)));
    }

    private Reply.Count count(Command command) throws AnetException {
        return (Reply.Count) Futures.await(connection.submit(command));
    }

    /** Accepts the channels that are opened to one address. */
    public final class Listener implements Closeable {
        private final Reply.Count listening;

        private Listener(Reply.Count listening) {
            this.listening = listening;
        }

        public VerifyingKey address() throws AnetException {
            return VerifyingKey.parse(listening.label());
        }

        public TwoWayChannel accept() throws AnetException {
            return new TwoWayChannel(
                    connection, target, count(new ChannelCommand.Accept(target, listening.count())), false);
        }

        /** Stops listening. Channels that were already accepted stay open. */
        @Override
        public void close() throws AnetException {
            connection.submit(new ChannelCommand.End(target, listening.count(), ChannelCommand.Ending.ABORT));
        }
    }
}
