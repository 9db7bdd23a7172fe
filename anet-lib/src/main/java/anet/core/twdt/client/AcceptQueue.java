package anet.core.twdt.client;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.ChannelCommand;
import anet.command.Event;
import anet.command.Reply;
import anet.core.twdt.chain.ChainPool;
import anet.core.twdt.channel.Channel;
import anet.core.twdt.channel.ChannelEndpoints;
import anet.core.twdt.channel.ChannelListener;
import anet.core.twdt.channel.ChannelRequest;
import anet.core.twdt.rendezvous.LookupTag;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.module.Request;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Serves one client's listen command. It checks that each opener's key is allowed, and queues the new channels until
 * the client accepts them.
 */
final class AcceptQueue implements ChainPool.User {
    private static final int MAX_BACKLOG = 64;

    private final ChannelHandle handle;
    private final ChannelCommand.Listen command;
    private final Request request;
    private final BiFunction<VerifyingKey, Channel, ChannelHandle> adopter;
    private final Runnable forget;
    private final ChannelListener listener;
    private final Queue<ChannelHandle> backlog = new ArrayDeque<>();
    private final Queue<Request> accepting = new ArrayDeque<>();
    private boolean announced;

    /** @param adopter gives a new channel its id */
    AcceptQueue(
            ChannelEndpoints endpoints,
            ChannelHandle handle,
            Request request,
            SigningKey key,
            BiFunction<VerifyingKey, Channel, ChannelHandle> adopter,
            Runnable forget) {
        this.handle = handle;
        this.command = (ChannelCommand.Listen) request.command();
        this.request = request;
        this.adopter = adopter;
        this.forget = forget;
        this.listener = new ChannelListener(
                endpoints,
                handle.pool,
                key,
                () -> Stream.concat(
                                LookupTag.around(key.verifyingKey(), endpoints.context.wallMillis()).stream(),
                                Stream.of(LookupTag.lasting(key.verifyingKey()))
                                        .filter(tag -> handle.pool.mayMeetOldNodes()))
                        .toList(),
                this::requested);
    }

    void start() {
        listener.start();
        handle.pool.addUser(this);
    }

    private void requested(
            ChannelRequest channelRequest, Supplier<Optional<Channel>> accept, Consumer<AnetException> refuse) {
        if (!command.allowed().isEmpty() && !command.allowed().contains(channelRequest.opener())) {
            refuse.accept(Failure.REFUSED.because("the listener does not allow this opener's key"));
            requireNonNull(handle.owner)
                    .sendIfRoom(new Event.Notice("refused a channel from " + channelRequest.opener()));
        } else if (backlog.size() == MAX_BACKLOG) {
            refuse.accept(Failure.REFUSED.because("the listener has too many channels waiting"));
        } else {
            accept.get().ifPresent(channel -> backlog.add(adopter.apply(channelRequest.opener(), channel)));
            if (command.once() && !backlog.isEmpty()) {
                listener.stop();
            }
            match();
        }
    }

    void accept(Request waiting) {
        accepting.add(waiting);
        match();
    }

    private void match() {
        while (!backlog.isEmpty() && !accepting.isEmpty()) {
            ChannelHandle next = backlog.remove();
            accepting.remove().reply(new Reply.Count(next.id, next.address));
        }
    }

    @Override
    public void chainReady(int relays) {
        if (!announced) {
            announced = true;
            request.reply(new Reply.Count(handle.id, handle.address));
        }
        handle.chainHas(relays);
        handle.tellIfUncovered();
    }

    /** Fails the listen command, unless it has succeeded already: then the listener waits for relays to come back. */
    @Override
    public void noChain(AnetException reason) {
        if (!announced) {
            request.fail(reason);
            stop();
            forget.run();
        }
    }

    void stop() {
        listener.stop();
        handle.pool.removeUser(this);
        backlog.forEach(waiting -> waiting.abort("the listener has stopped"));
        accepting.forEach(waiting -> waiting.fail(Failure.FAILED.because("the listener has stopped")));
    }
}
