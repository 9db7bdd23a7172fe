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

/** The channels of a registered service. */
public final class ChannelService {
    private final DaemonConnection link;
    private final Target target;

    ChannelService(DaemonConnection link, Target target) {
        this.link = link;
        this.target = target;
    }

    /** An unknown address is {@link Failure#NOT_FOUND}, and a listener that does not allow the key {@link Failure#REFUSED}. */
    public TwoWayChannel open(VerifyingKey address, ChannelOptions options) throws AnetException {
        return open("anet", address.toString(), "", options, false);
    }

    /** Opens a TCP connection from a node that offers the subnet as an exit. */
    public TwoWayChannel openTcp(HostPort address, String subnet, ChannelOptions options) throws AnetException {
        return open(Address.TCP, address.toString(), subnet, options, false);
    }

    /** @param detached whether the channel stays with the daemon when this client closes, for {@link #byId} */
    public TwoWayChannel open(String protocol, String address, String subnet, ChannelOptions options, boolean detached)
            throws AnetException {
        return new TwoWayChannel(
                link,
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

    /** A detached channel. */
    public TwoWayChannel byId(long id) {
        return new TwoWayChannel(link, target, new Reply.Count(id, ""), true);
    }

    /**
     * Returns once the address can be found.
     *
     * @param allowed the keys that may open a channel; none for anyone
     * @param once whether to take one channel only
     */
    public Listener listen(ChannelOptions options, List<VerifyingKey> allowed, boolean once) throws AnetException {
        return new Listener(count(new ChannelCommand.Listen(target, options.key(), options.hops(), once, allowed)));
    }

    private Reply.Count count(Command command) throws AnetException {
        return (Reply.Count) Futures.await(link.submit(command));
    }

    /** An address at which channels arrive. */
    public final class Listener implements Closeable {
        private final Reply.Count listening;

        private Listener(Reply.Count listening) {
            this.listening = listening;
        }

        public VerifyingKey address() throws AnetException {
            return VerifyingKey.parse(listening.label());
        }

        public TwoWayChannel accept() throws AnetException {
            return new TwoWayChannel(link, target, count(new ChannelCommand.Accept(target, listening.count())), false);
        }

        /** Channels that were accepted go on. */
        @Override
        public void close() throws AnetException {
            link.submit(new ChannelCommand.End(target, listening.count(), ChannelCommand.Ending.ABORT));
        }
    }
}
