package anet.core.twdt.channel;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.core.twdt.rendezvous.LookupTag;
import anet.core.twdt.rendezvous.RendezvousPoint;
import anet.crypto.NoiseHandshake;
import anet.crypto.SigningKey;
import anet.module.CoreModule;
import anet.module.Timer;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The listening end of channels. It answers the handshake of each opener that has looked up its address, which proves
 * that it holds the address's key. It then creates a channel, or resumes a broken one.
 */
public final class ChannelListener {
    private static final int MAX_HANDSHAKES = 64;
    private static final Duration TAG_CHECK = Duration.ofHours(1);

    /** Accepts or refuses a new channel, at once or later. */
    @FunctionalInterface
    public interface Acceptor {
        /** @param accept makes the channel, unless the opener has gone meanwhile */
        void requested(
                ChannelRequest channelRequest, Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse);
    }

    private final ChannelEndpoints endpoints;
    private final CoreModule.Context context;
    private final RendezvousPoint rendezvousPoint;
    private final SigningKey key;
    private final Acceptor acceptor;
    private final Supplier<List<LookupTag>> tags;

    /** What takes each tag back. */
    private final Map<LookupTag, Runnable> registered = new LinkedHashMap<>();

    private Timer renewal = () -> {};
    private final Map<LookupTag, Channel> channels = new HashMap<>();
    private final PendingHandshakes handshakes;
    private boolean listening = true;

    /** @param tags those that it should be found under at the time */
    public ChannelListener(
            ChannelEndpoints endpoints,
            RendezvousPoint rendezvousPoint,
            SigningKey key,
            Supplier<List<LookupTag>> tags,
            Acceptor acceptor) {
        this.endpoints = endpoints;
        this.context = endpoints.context;
        this.rendezvousPoint = rendezvousPoint;
        this.key = key;
        this.tags = tags;
        this.acceptor = acceptor;
        this.handshakes = new PendingHandshakes(context, MAX_HANDSHAKES, pipe -> {});
    }

    public void start() {
        register(tags.get());
        renewal = context.schedule(TAG_CHECK, this::start);
    }

    private void register(List<LookupTag> wanted) {
        for (LookupTag tag : List.copyOf(registered.keySet())) {
            if (!wanted.contains(tag)) {
                requireNonNull(registered.remove(tag)).run();
            }
        }
        wanted.forEach(tag -> registered.computeIfAbsent(tag, unused -> rendezvousPoint.register(tag, this::found)));
    }

    /** Stops accepting new channels. Existing channels go on, and can still be resumed. */
    public void stop() {
        listening = false;
        renewal.cancel();
        register(List.of());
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
                    handshakes.expect(pipe, third -> readRequest(pipe, proved.handshake, third));
                },
                "falseGreeting");
    }

    private void readRequest(MessagePipe sealed, NoiseHandshake handshake, byte[] third) {
        handshakes.step(
                sealed,
                () -> {
                    ChannelRequest channelRequest = ChannelRequest.read(handshake.read(third));
                    if (!handshake.isWith(channelRequest.opener())) {
                        throw Failure.REFUSED.because("the opener names a key that it does not hold");
                    }
                    return channelRequest;
                },
                channelRequest -> {
                    handshakes.finish(sealed);
                    requested(OnionLayer.of(channelRequest.keys(), false).inside(sealed, context), channelRequest);
                },
                "falseGreeting");
    }

    private void requested(MessagePipe pipe, ChannelRequest channelRequest) {
        LookupTag session = LookupTag.ofSession(channelRequest.session());
        Consumer<AnetException> refuse = reason -> {
            pipe.send(Channel.reset(reason));
            pipe.close();
        };
        Channel known = channels.get(session);
        if (known != null) {
            known.attach(pipe);
        } else if (channelRequest.resuming() || !listening) {
            refuse.accept(Failure.NOT_FOUND.because(
                    channelRequest.resuming() ? "the other end has given it up" : "the listener has stopped"));
        } else if (!endpoints.hasRoom()) {
            refuse.accept(Failure.REFUSED.because("the listener's node has its limit of channels"));
        } else {
            acceptor.requested(
                    channelRequest,
                    () -> pipe.isClosed() || channels.containsKey(session)
                            ? Optional.empty()
                            : Optional.of(accept(pipe, session)),
                    refuse);
        }
    }

    private Channel accept(MessagePipe pipe, LookupTag session) {
        Runnable forget = rendezvousPoint.register(session, this::found);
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
