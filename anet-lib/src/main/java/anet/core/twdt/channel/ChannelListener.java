package anet.core.twdt.channel;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.core.twdt.rendezvous.LookupTag;
import anet.core.twdt.rendezvous.RendezvousPoint;
import anet.crypto.NoiseHandshake;
import anet.crypto.SigningKey;
import anet.module.CoreModule;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The listening end: it proves its address to whoever has looked it up, and makes or resumes their channels. */
public final class ChannelListener {
    private static final int MAX_HANDSHAKES = 64;

    /** Decides about a new channel, now or later. */
    @FunctionalInterface
    public interface Acceptor {
        /** @param accept makes the channel, unless the opener has gone meanwhile */
        void greeted(ChannelRequest greeting, Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse);
    }

    private final ChannelEndpoints endpoints;
    private final CoreModule.Context context;
    private final RendezvousPoint rendezvousPoint;
    private final SigningKey key;
    private final Acceptor host;
    private Runnable withdraw = () -> {};
    private final Map<LookupTag, Channel> channels = new HashMap<>();
    private final PendingHandshakes handshakes;
    private boolean listening = true;

    public ChannelListener(ChannelEndpoints endpoints, RendezvousPoint rendezvousPoint, SigningKey key, Acceptor host) {
        this.endpoints = endpoints;
        this.context = endpoints.context;
        this.rendezvousPoint = rendezvousPoint;
        this.key = key;
        this.host = host;
        this.handshakes = new PendingHandshakes(context, MAX_HANDSHAKES, pipe -> {});
    }

    public void start() {
        withdraw = rendezvousPoint.answer(LookupTag.of(key.verifyingKey()), this::found);
    }

    /** Its channels go on, and can still be resumed. */
    public void stop() {
        listening = false;
        withdraw.run();
    }

    private void found(MessagePipe pipe) {
        handshakes.begin(pipe);
        handshakes.expect(pipe, first -> prove(pipe, first));
    }

    private void prove(MessagePipe pipe, byte[] first) {
        record Proved(NoiseHandshake handshake, byte[] second) {}
        byte[] ephemeral = OnionLayer.random(context, 32);
        handshakes.step(
                pipe,
                () -> {
                    NoiseHandshake handshake = new NoiseHandshake("XK", ChannelRequest.PROLOGUE, key, null, ephemeral);
                    handshake.read(first);
                    return new Proved(handshake, handshake.write(new byte[0]));
                },
                proved -> {
                    pipe.send(proved.second);
                    handshakes.expect(pipe, third -> hear(pipe, proved.handshake, third));
                },
                "falseGreeting");
    }

    private void hear(MessagePipe sealed, NoiseHandshake handshake, byte[] third) {
        handshakes.step(
                sealed,
                () -> {
                    ChannelRequest greeting = ChannelRequest.read(handshake.read(third));
                    if (!handshake.isWith(greeting.opener())) {
                        throw Failure.REFUSED.because("the opener names a key that it does not hold");
                    }
                    return greeting;
                },
                greeting -> {
                    handshakes.finish(sealed);
                    greeted(OnionLayer.of(greeting.keys(), false).inside(sealed, context), greeting);
                },
                "falseGreeting");
    }

    private void greeted(MessagePipe pipe, ChannelRequest greeting) {
        LookupTag session = LookupTag.ofSession(greeting.session());
        Consumer<AnetException> refuse = reason -> {
            pipe.send(Channel.reset(reason));
            pipe.close();
        };
        Channel known = channels.get(session);
        if (known != null) {
            known.attach(pipe);
        } else if (greeting.resuming() || !listening) {
            refuse.accept(Failure.NOT_FOUND.because(
                    greeting.resuming() ? "the other end has given it up" : "the listener has stopped"));
        } else if (!endpoints.hasRoom()) {
            refuse.accept(Failure.REFUSED.because("the listener's node has its limit of channels"));
        } else {
            host.greeted(
                    greeting,
                    () -> pipe.isClosed() || channels.containsKey(session)
                            ? Optional.empty()
                            : Optional.of(accept(pipe, session)),
                    refuse);
        }
    }

    private Channel accept(MessagePipe pipe, LookupTag session) {
        Runnable forget = rendezvousPoint.answer(session, this::found);
        Channel channel = endpoints.newChannel(new Channel.Owner() {
            @Override
            public void detached() {}

            @Override
            public void ended() {
                channels.remove(session);
                forget.run();
            }
        });
        channels.put(session, channel);
        channel.attach(pipe);
        return channel;
    }
}
