package anet.core.twdt.channel;

import anet.core.twdt.chain.ChainPool;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.core.twdt.rendezvous.LookupTag;
import anet.crypto.NoiseHandshake;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.module.CoreModule;
import anet.module.Timer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Looks up a listener's address until the listener answers a {@link ChannelRequest}. Every node that claims the address
 * gets a handshake at once, which a false claimant cannot finish. Only the first to prove the address is sent the
 * request, since a request can create a channel.
 */
final class ListenerSearch {
    private static final int MAX_CLAIMANTS = 16;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(3);

    /** The lasting tag, which a listener of the first version needs, is given away only after this many lookups have found nobody. */
    private static final int LOOKUPS_BEFORE_LASTING = 2;

    interface Outcome {
        /** @param first the listener's first message, which accepts or refuses */
        void answered(MessagePipe pipe, byte[] first);
    }

    private final CoreModule.Context context;
    private final ChainPool pool;
    private final VerifyingKey address;
    private final SigningKey key;
    private final ChannelRequest channelRequest;
    private final Outcome outcome;
    private final Consumer<MessagePipe> onPipe = this::claimed;
    private final PendingHandshakes claimants;
    private @Nullable MessagePipe chosen;
    private Timer timer = () -> {};
    private Duration pause = FIRST_PAUSE;
    private int lookups;
    private boolean mayUseCache;
    /**
     * Whether the channel may exist already. A request whose answer was lost may have created it, and stopped a
     * listener that takes only one channel.
     */
    private boolean mayExist;

    private boolean ended;

    /** @param channelRequest the request to send, without its keys */
    ListenerSearch(
            CoreModule.Context context,
            ChainPool pool,
            VerifyingKey address,
            SigningKey key,
            ChannelRequest channelRequest,
            Outcome outcome) {
        this.context = context;
        this.pool = pool;
        this.address = address;
        this.key = key;
        this.channelRequest = channelRequest;
        this.outcome = outcome;
        this.claimants =
                new PendingHandshakes(context, MAX_CLAIMANTS, pipe -> chosen = pipe.equals(chosen) ? null : chosen);
        this.mayUseCache = !channelRequest.resuming();
        this.mayExist = channelRequest.resuming();
    }

    /** Sends a lookup, and repeats it with growing pauses until the search ends. */
    void look() {
        timer.cancel();
        if (ended || pool.relays() < 0) {
            return;
        }
        if (chosen == null && !channelRequest.resuming()) {
            boolean exit = !channelRequest.subnet().isEmpty();
            if (!exit) {
                pool.lookUp(LookupTag.of(address, context.wallMillis()), mayUseCache, onPipe);
            }
            if (exit || (++lookups > LOOKUPS_BEFORE_LASTING && claimants.isEmpty() && pool.mayMeetOldNodes())) {
                pool.lookUp(LookupTag.lasting(address), mayUseCache, onPipe);
            }
        }
        if (chosen == null && mayExist) {
            pool.lookUp(LookupTag.ofSession(channelRequest.session()), false, onPipe);
        }
        mayUseCache = false;
        timer = context.schedule(pause, this::look);
        pause = Collections.min(List.of(pause.multipliedBy(3).dividedBy(2), LONGEST_PAUSE));
    }

    String stage() {
        return pool.relays() < 0 ? "building" : claimants.isEmpty() ? "looking" : "handshake";
    }

    private void claimed(MessagePipe pipe) {
        claimants.begin(pipe);
        record Begun(NoiseHandshake handshake, byte[] first) {}
        byte[] ephemeral = OnionLayer.random(context, 32);
        claimants.step(
                pipe,
                () -> {
                    NoiseHandshake handshake =
                            new NoiseHandshake("XK", ChannelRequest.PROLOGUE, key, address, ephemeral);
                    return new Begun(handshake, handshake.write(new byte[0]));
                },
                begun -> {
                    pipe.send(begun.first);
                    claimants.expect(pipe, second -> verify(pipe, begun.handshake, second));
                },
                "falseClaim");
    }

    private void verify(MessagePipe pipe, NoiseHandshake handshake, byte[] second) {
        byte[] keys = OnionLayer.random(context, OnionLayer.KEYS_BYTES);
        byte[] payload = new ChannelRequest(
                        keys,
                        channelRequest.opener(),
                        channelRequest.session(),
                        channelRequest.resuming(),
                        channelRequest.subnet(),
                        channelRequest.target())
                .toBytes();
        claimants.step(
                pipe,
                () -> {
                    handshake.read(second);
                    return handshake.write(payload);
                },
                third -> sendRequest(pipe, third, OnionLayer.of(keys, true)),
                "falseClaim");
    }

    private void sendRequest(MessagePipe sealed, byte[] third, OnionLayer layer) {
        if (chosen != null) {
            claimants.drop(sealed);
            return;
        }
        chosen = sealed;
        mayExist = true;
        sealed.send(third);
        MessagePipe plain = layer.inside(sealed, context);
        plain.receive(
                first -> {
                    claimants.finish(sealed);
                    end();
                    outcome.answered(plain, first.rest());
                },
                () -> claimants.drop(sealed));
    }

    void end() {
        ended = true;
        timer.cancel();
        pool.stopLooking(onPipe);
        claimants.dropAll();
    }
}
