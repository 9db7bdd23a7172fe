package anet.core.twdt;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.config.ExitRule;
import anet.module.OutsideSocket;
import anet.packet.HostPort;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets channels out to TCP targets that the operator lists. It listens under the node's own key, with no chain. */
final class Exit implements Presence {
    private static final int PIECE_BYTES = 256 << 10;

    private final Ends ends;
    private final Switchboard switchboard;
    private final List<ExitRule> rules;
    private final Set<Outlet> outlets = new HashSet<>();
    private @Nullable Listener listener;
    private int dialling;

    Exit(Ends ends, Switchboard switchboard, List<ExitRule> rules) {
        this.ends = ends;
        this.switchboard = switchboard;
        this.rules = rules;
    }

    void start() {
        if (!rules.isEmpty()) {
            listener = new Listener(ends, this, ends.context.nodeKey(), this::greeted);
            listener.start();
        }
    }

    @Override
    public Runnable answer(Tag tag, Consumer<Pipe> taker) {
        Switchboard.Registration registration = switchboard.register(tag, null, 0, taker);
        return () -> switchboard.unregister(registration);
    }

    private void greeted(Greeting greeting, Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse) {
        try {
            HostPort target = HostPort.parse(greeting.target());
            if (dialling == ends.maxChannels) {
                throw Failure.REFUSED.because("the exit has its limit of channels");
            }
            dialling++;
            ends.context.dialOutside(
                    target,
                    rules.stream()
                            .filter(rule -> rule.subnet().equals(greeting.subnet()))
                            .toList(),
                    new Outlet(accept, refuse));
        } catch (AnetException e) {
            refuse.accept(e);
        }
    }

    void stop() {
        if (listener != null) {
            listener.stop();
        }
        List.copyOf(outlets).forEach(outlet -> outlet.close(true));
    }

    /** One channel, joined to one socket. */
    private final class Outlet implements OutsideSocket.Events {
        private final Supplier<Optional<Channel>> accept;
        private final Consumer<AnetException> refuse;
        private @Nullable OutsideSocket socket;
        private @Nullable Channel channel;
        private boolean awaitingRoom;

        Outlet(Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse) {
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
            outlets.add(this);
            channel.finish(false, reply -> close(reply instanceof Reply.Failed));
            carryOut(channel, connected);
            connected.read();
        }

        private void carryOut(Channel from, OutsideSocket to) {
            from.read(this, PIECE_BYTES, reply -> {
                if (reply instanceof Reply.Bytes piece && outlets.contains(this)) {
                    to.write(piece.bytes(), () -> {
                        if (piece.bytes().length > 0) {
                            carryOut(from, to);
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
                    if (outlets.contains(this) && reply instanceof Reply.Count) {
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
            if (outlets.remove(this)) {
                requireNonNull(socket).close(reset);
            }
        }
    }
}
