package anet.core.twdt;

import anet.base.AnetException;
import anet.base.Failure;
import anet.crypto.NoiseHandshake;
import anet.crypto.SigningKey;
import anet.module.CoreModule;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The listening end: it proves its address to whoever has looked it up, and makes or resumes their channels. */
final class Listener {
    private static final int MAX_HANDSHAKES = 64;

    /** Decides about a new channel, now or later. */
    @FunctionalInterface
    interface Host {
        /** @param accept makes the channel, unless the opener has gone meanwhile */
        void greeted(Greeting greeting, Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse);
    }

    private final Ends ends;
    private final CoreModule.Context context;
    private final Presence presence;
    private final SigningKey key;
    private final Host host;
    private Runnable withdraw = () -> {};
    private final Map<Tag, Channel> channels = new HashMap<>();
    private final Handshakes handshakes;
    private boolean listening = true;

    Listener(Ends ends, Presence presence, SigningKey key, Host host) {
        this.ends = ends;
        this.context = ends.context;
        this.presence = presence;
        this.key = key;
        this.host = host;
        this.handshakes = new Handshakes(context, MAX_HANDSHAKES, pipe -> {});
    }

    void start() {
        withdraw = presence.answer(Tag.of(key.verifyingKey()), this::found);
    }

    /** Its channels go on, and can still be resumed. */
    void stop() {
        listening = false;
        withdraw.run();
    }

    private void found(Pipe pipe) {
        handshakes.begin(pipe);
        handshakes.expect(pipe, first -> prove(pipe, first));
    }

    private void prove(Pipe pipe, byte[] first) {
        record Proved(NoiseHandshake handshake, byte[] second) {}
        byte[] ephemeral = Layer.random(context, 32);
        handshakes.step(
                pipe,
                () -> {
                    NoiseHandshake handshake = new NoiseHandshake("XK", Greeting.PROLOGUE, key, null, ephemeral);
                    handshake.read(first);
                    return new Proved(handshake, handshake.write(new byte[0]));
                },
                proved -> {
                    pipe.send(proved.second);
                    handshakes.expect(pipe, third -> hear(pipe, proved.handshake, third));
                },
                "falseGreeting");
    }

    private void hear(Pipe sealed, NoiseHandshake handshake, byte[] third) {
        handshakes.step(
                sealed,
                () -> {
                    Greeting greeting = Greeting.read(handshake.read(third));
                    if (!handshake.isWith(greeting.opener())) {
                        throw Failure.REFUSED.because("the opener names a key that it does not hold");
                    }
                    return greeting;
                },
                greeting -> {
                    handshakes.finish(sealed);
                    greeted(Layer.of(greeting.keys(), false).inside(sealed, context), greeting);
                },
                "falseGreeting");
    }

    private void greeted(Pipe pipe, Greeting greeting) {
        Tag session = Tag.ofSession(greeting.session());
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
        } else if (!ends.hasRoom()) {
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

    private Channel accept(Pipe pipe, Tag session) {
        Runnable forget = presence.answer(session, this::found);
        Channel channel = ends.newChannel(new Channel.Keeper() {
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
