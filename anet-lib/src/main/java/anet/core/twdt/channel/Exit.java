package anet.core.twdt.channel;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.Target;
import anet.config.ExitRule;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.rendezvous.LookupTag;
import anet.core.twdt.rendezvous.RendezvousPoint;
import anet.core.twdt.rendezvous.RendezvousRouter;
import anet.module.OutsideSocket;
import anet.packet.HostPort;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes this node an exit for one cluster: it accepts channels, and connects each to a TCP target that the operator's rules allow. It
 * listens under the node's own key, with no proxy chain.
 */
final class Exit implements RendezvousPoint {
    private static final int PIECE_BYTES = 256 << 10;

    private final ChannelEndpoints endpoints;
    private final RendezvousRouter rendezvous;
    private final String cluster;
    final List<ExitRule> rules;
    private final Set<TcpRelay> tcpRelays = new HashSet<>();
    private @Nullable ChannelListener listener;
    private int dialling;

    Exit(ChannelEndpoints endpoints, String cluster, List<ExitRule> rules) {
        this.cluster = cluster;
        this.endpoints = endpoints;
        this.rendezvous = endpoints.relay.rendezvous;
        this.rules = rules;
    }

    Exit start() {
        listener = new ChannelListener(
                endpoints,
                this,
                endpoints.context.nodeKey(),
                () -> List.of(LookupTag.lasting(endpoints.context.nodeKey().verifyingKey())),
                this::requested);
        listener.start();
        return this;
    }

    @Override
    public Runnable register(LookupTag tag, Consumer<MessagePipe> onPipe) {
        RendezvousRouter.Registration registration = rendezvous.register(tag, cluster, Target.ALL_SERVICES, onPipe);
        return () -> rendezvous.unregister(registration);
    }

    private void requested(
            ChannelRequest channelRequest, Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse) {
        try {
            HostPort target = HostPort.parse(channelRequest.target());
            if (dialling == endpoints.maxChannels) {
                throw Failure.REFUSED.because("the exit has its limit of channels");
            }
            dialling++;
            endpoints.context.dialOutside(
                    target,
                    rules.stream()
                            .filter(rule -> rule.subnet().equals(channelRequest.subnet()))
                            .toList(),
                    new TcpRelay(accept, refuse));
        } catch (AnetException e) {
            refuse.accept(e);
        }
    }

    void stop() {
        if (listener != null) {
            listener.stop();
        }
        List.copyOf(tcpRelays).forEach(tcpRelay -> tcpRelay.close(true));
    }

    /** Copies bytes both ways between one channel and one TCP socket. */
    private final class TcpRelay implements OutsideSocket.Events {
        private final Supplier<Optional<Channel>> accept;
        private final Consumer<AnetException> refuse;
        private @Nullable OutsideSocket socket;
        private @Nullable Channel channel;
        private boolean awaitingRoom;

        TcpRelay(Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse) {
            this.accept = accept;
            this.refuse = refuse;
        }

        @Override
        public void connected(OutsideSocket connected) {
            dialling--;
            socket = connected;
            channel = accept.get().orElse(null);
            if (channel == null) {
                connected.close(true);
                return;
            }
            tcpRelays.add(this);
            channel.finish(false, reply -> close(reply instanceof Reply.Failed));
            copyToSocket(channel, connected);
            connected.read();
        }

        private void copyToSocket(Channel from, OutsideSocket to) {
            from.read(this, PIECE_BYTES, reply -> {
                if (reply instanceof Reply.Bytes piece && tcpRelays.contains(this)) {
                    to.write(piece.bytes(), () -> {
                        if (piece.bytes().length > 0) {
                            copyToSocket(from, to);
                        } else {
                            from.acceptEnd();
                        }
                    });
                }
            });
        }

        @Override
        public void received(byte[] bytes) {
            Channel open = requireNonNull(channel);
            if (bytes.length == 0) {
                open.endOutput();
                return;
            }
            try {
                open.write(bytes);
            } catch (AnetException broken) {
                failed(broken);
            }
            if (!awaitingRoom) {
                awaitingRoom = true;
                open.awaitRoom(reply -> {
                    awaitingRoom = false;
                    if (tcpRelays.contains(this) && reply instanceof Reply.Count) {
                        requireNonNull(socket).read();
                    }
                });
            }
        }

        @Override
        public void failed(AnetException error) {
            if (socket == null) {
                dialling--;
                refuse.accept(error);
            } else if (channel != null) {
                channel.abort(error.getMessage());
            }
        }

        private void close(boolean reset) {
            if (tcpRelays.remove(this)) {
                requireNonNull(socket).close(reset);
            }
        }
    }
}
