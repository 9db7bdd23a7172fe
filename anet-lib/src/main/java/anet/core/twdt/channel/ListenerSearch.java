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
 * Finds a listener and greets it. Every claimant gets a handshake at once, which a false one cannot finish. Only the
 * first that proves the address is greeted, since a greeting takes effect.
 */
final class ListenerSearch {
    private static final int MAX_CLAIMANTS = 16;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(3);

    interface Outcome {
        /** @param first the listener's first message, which accepts or refuses */
        void answered(MessagePipe pipe, byte[] first);
    }

    private final CoreModule.Context context;
    private final ChainPool pool;
    private final VerifyingKey address;
    private final SigningKey key;
    private final ChannelRequest greeting;
    private final Outcome outcome;
    private final Consumer<MessagePipe> taker = this::claimed;
    private final PendingHandshakes claimants;
    private @Nullable MessagePipe greeted;
    private Timer timer = () -> {};
    private Duration pause = FIRST_PAUSE;
    private boolean mayRemember;
    /** A greeting whose answer was lost may have made the channel, and stopped a listener that takes only one. */
    private boolean mayExist;

    private boolean ended;

    /** @param greeting without its keys */
    ListenerSearch(
            CoreModule.Context context,
            ChainPool pool,
            VerifyingKey address,
            SigningKey key,
            ChannelRequest greeting,
            Outcome outcome) {
        this.context = context;
        this.pool = pool;
        this.address = address;
        this.key = key;
        this.greeting = greeting;
        this.outcome = outcome;
        this.claimants =
                new PendingHandshakes(context, MAX_CLAIMANTS, pipe -> greeted = pipe.equals(greeted) ? null : greeted);
        this.mayRemember = !greeting.resuming();
        this.mayExist = greeting.resuming();
    }

    /** Looks now, and again and again until it ends. */
    void look() {
        timer.cancel();
        if (ended || pool.relays() < 0) {
            return;
        }
        if (greeted == null && !greeting.resuming()) {
            pool.lookUp(LookupTag.of(address), mayRemember, taker);
        }
        if (greeted == null && mayExist) {
            pool.lookUp(LookupTag.ofSession(greeting.session()), false, taker);
        }
        mayRemember = false;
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
                    claimants.expect(pipe, second -> challenge(pipe, begun.handshake, second));
                },
                "falseClaim");
    }

    private void challenge(MessagePipe pipe, NoiseHandshake handshake, byte[] second) {
        byte[] keys = OnionLayer.random(context, OnionLayer.KEYS_BYTES);
        byte[] payload = new ChannelRequest(
                        keys,
                        greeting.opener(),
                        greeting.session(),
                        greeting.resuming(),
                        greeting.subnet(),
                        greeting.target())
                .toBytes();
        claimants.step(
                pipe,
                () -> {
                    handshake.read(second);
                    return handshake.write(payload);
                },
                third -> greet(pipe, third, OnionLayer.of(keys, true)),
                "falseClaim");
    }

    private void greet(MessagePipe sealed, byte[] third, OnionLayer layer) {
        if (greeted != null) {
            claimants.drop(sealed);
            return;
        }
        greeted = sealed;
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
        pool.stopLooking(taker);
        claimants.dropAll();
    }
}
