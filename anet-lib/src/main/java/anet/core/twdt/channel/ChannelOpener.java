package anet.core.twdt.channel;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.core.twdt.chain.ChainPool;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.module.CoreModule;
import anet.packet.ByteReader;
import anet.packet.MalformedException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The opening end of a channel. It finds the listener or an exit and opens the channel. Whenever the channel's pipe
 * breaks, it finds the listener again so that the channel can resume.
 */
public final class ChannelOpener implements ChainPool.User, Channel.Owner {
    /** What to reach: a listener's address, or each exit that offers the subnet. */
    public record Destination(Supplier<List<VerifyingKey>> addresses, String subnet, String target) {}

    final ChainPool pool;
    private final ChannelEndpoints endpoints;
    private final CoreModule.Context context;
    private final Destination destination;
    private final SigningKey key;
    private final IntConsumer chainLength;
    private final Consumer<Channel> opened;
    private final Consumer<AnetException> failed;
    private final Set<VerifyingKey> refusing = new HashSet<>();
    private byte[] session = {};
    private @Nullable VerifyingKey address;
    private @Nullable ListenerSearch search;
    private @Nullable Channel channel;
    private @Nullable AnetException refusal;
    private int searchTicks;
    private boolean ended;

    public ChannelOpener(
            ChannelEndpoints endpoints,
            ChainPool pool,
            Destination destination,
            SigningKey key,
            IntConsumer chainLength,
            Consumer<Channel> opened,
            Consumer<AnetException> failed) {
        this.endpoints = endpoints;
        this.context = endpoints.context;
        this.pool = pool;
        this.destination = destination;
        this.key = key;
        this.chainLength = chainLength;
        this.opened = opened;
        this.failed = failed;
    }

    public void start(Duration timeout) {
        context.schedule(
                timeout,
                () -> giveUp(
                        refusal != null
                                ? refusal
                                : Failure.NOT_FOUND.because(
                                        missing() + " within " + Units.formatDuration(timeout),
                                        pool.relays() < 0
                                                ? "no chain could be built; 'anetctl peers' shows the links"
                                                : destination.subnet.isEmpty()
                                                        ? "the listener must use the same service"
                                                        : "an exit needs --exit in the args of its twdt module")));
        pool.addUser(this);
        chooseNext();
    }

    private String missing() {
        return destination.subnet.isEmpty()
                ? "nobody was found listening at that address"
                : "no exit to subnet '" + destination.subnet + "' was found";
    }

    /** Exits are tried in turn, as each has its own rules, and some may be away. */
    private void chooseNext() {
        List<VerifyingKey> left = destination.addresses.get().stream()
                .filter(candidate -> !refusing.contains(candidate))
                .toList();
        if (left.isEmpty() && refusal != null) {
            giveUp(refusal);
        } else if (!left.isEmpty() && !ended && (search == null || left.size() > 1)) {
            address = left.get(context.random().nextInt(left.size()));
            session = OnionLayer.random(context, ChannelRequest.SESSION_BYTES);
            search(address);
        }
    }

    private void search(VerifyingKey wanted) {
        if (search != null) {
            search.end();
        }
        searchTicks = 0;
        search = new ListenerSearch(
                context,
                pool,
                wanted,
                key,
                new ChannelRequest(
                        new byte[0],
                        key.verifyingKey(),
                        session,
                        channel != null,
                        destination.subnet,
                        destination.target),
                this::answered);
        search.look();
    }

    public void tick() {
        if (channel == null && (search == null || (search.stage().equals("looking") && ++searchTicks > 3))) {
            chooseNext();
        }
    }

    private void answered(MessagePipe pipe, byte[] first) {
        search = null;
        if (channel == null && first.length > 0 && first[0] == Channel.RESET) {
            pipe.close();
            refusal = readRefusal(first);
            refusing.add(requireNonNull(address));
            chooseNext();
            return;
        }
        boolean fresh = channel == null;
        Channel attached = channel == null ? endpoints.newChannel(this) : channel;
        channel = attached;
        attached.attach(pipe);
        pipe.deliver(new ByteReader(first));
        if (fresh) {
            opened.accept(attached);
        }
    }

    /** Keeps the other end's message, but limits the exit code to REFUSED, NOT_FOUND or FAILED. */
    private static AnetException readRefusal(byte[] message) {
        try {
            AnetException said = Channel.readReset(new ByteReader(message, 1));
            return List.of(Failure.REFUSED, Failure.NOT_FOUND).contains(said.failure())
                    ? said
                    : Failure.FAILED.because(said.getMessage());
        } catch (MalformedException e) {
            return Failure.REFUSED.because("the listener refused the channel");
        }
    }

    @Override
    public void chainReady(int relays) {
        chainLength.accept(relays);
        if (search != null) {
            search.look();
        }
    }

    @Override
    public void noChain(AnetException reason) {
        giveUp(reason);
    }

    /** Has no effect once the channel is open. */
    public void giveUp(AnetException reason) {
        if (channel == null && !ended) {
            ended();
            failed.accept(reason);
        }
    }

    @Override
    public void detached() {
        search(requireNonNull(address));
    }

    @Override
    public void ended() {
        ended = true;
        if (search != null) {
            search.end();
        }
        pool.removeUser(this);
    }

    public String stage() {
        return search != null ? search.stage() : pool.relays() < 0 ? "building" : "looking";
    }
}
