package anet.core.twdt.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.command.Event;
import anet.command.Frame;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.core.twdt.chain.ChainSupervisor;
import anet.core.twdt.chain.ClusterChains;
import anet.core.twdt.chain.ProxyChain;
import anet.core.twdt.relay.ChainMessage;
import anet.core.twdt.relay.Relay;
import anet.module.Client;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends one client's anonymous commands down a proxy chain, in order, for the proxy to run. If the chain breaks, every
 * unanswered command fails, since sending it again could run it twice.
 */
final class AnonymousSender implements ChainSupervisor.Listener {
    private static final int WINDOW_BYTES = 1 << 20;
    private static final int BUILD_TICKS = 30;

    private record ProxiedCommand(ServiceCommand command, Consumer<Reply> replyTo) {}

    private record Sent(int bytes, Consumer<Reply> replyTo) {}

    private final Client client;
    private final boolean wantsCover;
    private final ChainSupervisor supervisor;
    private final Queue<ProxiedCommand> waiting = new ArrayDeque<>();
    private final Map<Integer, Sent> unanswered = new HashMap<>();
    private @Nullable ProxyChain chain;
    private @Nullable AnetException failure;
    private int lastId;
    private long unansweredBytes;
    private int ticks;

    AnonymousSender(Relay local, ClusterChains cluster, int service, Client client) {
        this.client = client;
        this.supervisor = ChainSupervisor.ofCommands(local, cluster, service, this);
        this.wantsCover = cluster.standing().hasCover();
    }

    void send(ServiceCommand command, Consumer<Reply> replyTo) {
        if (failure == null) {
            waiting.add(new ProxiedCommand(command, replyTo));
            proceed();
        } else {
            replyTo.accept(new Reply.Failed(failure));
        }
    }

    private void proceed() {
        while (chain != null && !waiting.isEmpty() && unansweredBytes < WINDOW_BYTES) {
            ProxiedCommand proxied = waiting.remove();
            ByteWriter message = ChainMessage.proxiedCommand(++lastId, proxied.command);
            if (message.size() > WINDOW_BYTES) {
                proxied.replyTo.accept(new Reply.Failed(
                        Failure.REFUSED.because("an anonymous command is at most " + Units.formatSize(WINDOW_BYTES))));
                continue;
            }
            int cost = ChainMessage.memoryCost(proxied.command, message.size());
            unanswered.put(lastId, new Sent(cost, proxied.replyTo));
            unansweredBytes += cost;
            chain.send(message);
        }
    }

    @Override
    public void ready(ChainSupervisor by, ProxyChain built) {
        chain = built;
        if (built.relays.size() < ChainSupervisor.USUAL_HOPS) {
            client.send(new Event.Notice(ChainSupervisor.shortChainNotice(built.relays.size())));
        }
        if (wantsCover && !built.isStanding()) {
            client.send(new Event.Notice(ClusterChains.UNCOVERED));
        }
        proceed();
    }

    @Override
    public void received(ProxyChain from, int kind, ByteReader in) {
        if (kind == ChainMessage.PROXIED_COMMAND) {
            Frame frame = Frame.parse(in.rest());
            Reply reply = Reply.read(frame);
            Sent sent = unanswered.remove(frame.requestId());
            if (sent != null) {
                unansweredBytes -= sent.bytes;
                sent.replyTo.accept(
                        reply instanceof Reply.Failed failed
                                ? new Reply.Failed(
                                        (failed.error().failure() == Failure.REFUSED ? Failure.REFUSED : Failure.FAILED)
                                                .because("the proxy says: "
                                                        + failed.error().getMessage()))
                                : Reply.DONE);
                proceed();
            }
        }
    }

    @Override
    public void lost(ProxyChain broken) {
        if (broken.equals(chain)) {
            fail(Failure.FAILED.because("the chain broke, so what was last sent down it may or may not have gone out"));
        }
    }

    @Override
    public void impossible(ChainSupervisor by, AnetException reason) {
        fail(reason.about("nothing was sent"));
    }

    /** Whether this sender has failed for good, so that a new sender must replace it. */
    boolean hasFailed() {
        return failure != null;
    }

    void tick() {
        supervisor.tick(false, Relay.MAX_REKEY_BYTES);
        if (chain == null && ++ticks > BUILD_TICKS) {
            fail(Failure.REFUSED.because("nothing was sent: no chain could be built within " + BUILD_TICKS + "s"));
        }
    }

    void fail(AnetException reason) {
        if (failure == null) {
            failure = reason;
            chain = null;
            supervisor.close();
            List<Consumer<Reply>> all = Stream.concat(
                            unanswered.values().stream().map(Sent::replyTo),
                            waiting.stream().map(ProxiedCommand::replyTo))
                    .toList();
            unanswered.clear();
            waiting.clear();
            all.forEach(replyTo -> replyTo.accept(new Reply.Failed(reason)));
        }
    }
}
