package anet.core.query;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Json;
import anet.command.Call;
import anet.command.Reply;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.core.call.NodeQuestions;
import anet.core.query.question.Questions;
import anet.module.AnetModule;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.module.Request;
import anet.module.TaggedQueries;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.FormatTag;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import anet.packet.Services;
import anet.packet.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/**
 * The {@code query} core module. It floods queries, which are small messages, to the cluster, and delivers each at most
 * once per node. A query's header fields are its random id, of 8 bytes, and any topic. The module carries {@link Questions} too.
 */
public final class QueryModule implements CoreModule {
    private static final Duration AGE_INTERVAL = Duration.ofMinutes(15);

    @Option(
            names = "--grace",
            paramLabel = "DURATION",
            description =
                    "How long senders wait for a stalled peer or listener before queries are shed from it (3s). Longer loses less, and lets one stall stop everybody for longer.")
    private Duration grace = Duration.ofSeconds(3);

    private record Peer(PeerBacklog backlog, PeerInbox inbox) {}

    private final Map<Connection, Peer> peers = new LinkedHashMap<>();
    private final Map<Client, SendWindow> senders = new HashMap<>();
    private Context context;
    private Flooder flood;

    @Override
    public String name() {
        return "query";
    }

    @Override
    public String summary() {
        return "Floods small messages to the cluster, at most once per node, and carries questions and their answers.";
    }

    @Override
    public void checkArgs() throws AnetException {
        if (grace.compareTo(Duration.ofSeconds(1)) < 0 || grace.compareTo(Duration.ofMinutes(1)) > 0) {
            throw Failure.INVALID.because("--grace must be between 1s and 1m");
        }
    }

    @Initializer
    @Override
    public void start(Context given) {
        context = given;
        flood = new Flooder(given);
        given.repeat(QueryBacklog.TICK, () -> {
            flood.tick((int) (grace.toMillis() / QueryBacklog.TICK.toMillis()));
            peers.values().forEach(peer -> peer.inbox.tick());
        });
        given.repeat(Duration.ofSeconds(1), flood.questions::tick);
        given.repeat(AGE_INTERVAL, flood::age);
    }

    @Override
    public boolean adopt(AnetModule changed) {
        grace = ((QueryModule) changed).grace;
        return true;
    }

    @Override
    public boolean needsFreshLinks() {
        return true;
    }

    @Override
    public boolean command(Request request) throws AnetException {
        if (request.command() instanceof SendQueries command) {
            send(request, command, FormatTag.NULL, "");
        } else if (request.command() instanceof SendOnTopic command) {
            Topics.check(command.topic());
            send(request, command.queries(), FormatTag.NULL, command.topic());
        } else if (request.command() instanceof Call call && call.name().equals("query.subscribe")) {
            flood.subscriptions.subscribe(
                    request.client(),
                    call.argument().list("topics", String.class),
                    call.argument().flag("answers"));
            request.reply(Reply.DONE);
        } else if (request.command() instanceof Call call && call.name().equals("query.topics")) {
            request.reply(new Reply.Text(
                    new Json().put("topics", flood.subscriptions.known()).toString()));
        } else {
            return request.command() instanceof Call call && flood.questions.command(request, call);
        }
        return true;
    }

    private void send(Request request, SendQueries command, FormatTag format, String topic) throws AnetException {
        command.check();
        senders.computeIfAbsent(request.client(), client -> new SendWindow(context, flood))
                .add(request, command, format, topic);
    }

    @Override
    public Object called(String caller, Object call) throws AnetException {
        if (call instanceof TaggedQueries claim) {
            flood.claim(claim);
        } else if (call instanceof TaggedQueries.Send send && send.request().command() instanceof SendQueries command) {
            send(send.request(), command, send.tag(), "");
        } else if (call instanceof NodeQuestions.Register register) {
            return flood.questions.register(register);
        } else if (call instanceof ModuleRequest.Gone gone) {
            gone(gone.client());
        } else if (!(call instanceof Request request && command(request))) {
            throw Failure.REFUSED.because("module 'query' takes no such call");
        }
        return true;
    }

    @Override
    public boolean packet(Connection from, Aep packet) {
        if (packet.type() == PacketType.QUERY || packet.type() == PacketType.BUNDLE) {
            check(packet);
            requireNonNull(peers.get(from)).inbox.received(packet);
        } else if (packet.type() == PacketType.QUESTION || packet.type() == PacketType.ANSWER) {
            flood.questions.packet(from, packet);
        } else if (packet.type() == PacketType.QUERY_FLOW) {
            flow(requireNonNull(peers.get(from)), packet.data());
        } else {
            return false;
        }
        return true;
    }

    private static void check(Aep query) {
        if (query.headerSize() < Aep.FIXED_HEADER_BYTES + Long.BYTES || query.service() > Services.LAST) {
            throw new MalformedException("a query has no id or no service");
        }
        if (query.size() - query.headerSize() > SendQueries.MAX_QUERY_BYTES) {
            throw new MalformedException("a query is over the limit of " + SendQueries.MAX_QUERY_BYTES + " bytes");
        }
    }

    private void flow(Peer peer, ByteReader in) {
        PeerBacklog from = peer.backlog;
        int kind = in.u8();
        if (kind == AckSender.ACK) {
            from.acknowledged(in);
        } else if (kind == Announcer.ANNOUNCE) {
            peer.inbox.announced(in);
        } else if (kind == PeerInbox.REQUEST) {
            from.requested(in);
        } else if (kind == LinkPreference.ANNOUNCE_FROM) {
            from.announcer.announceFrom(in.count(Announcer.NEVER));
        } else if (kind == PeerBacklog.MISSED) {
            long total = 0;
            for (int services = in.count(PeerBacklog.MAX_MISSED_SERVICES); services > 0; services--) {
                int service = in.u16();
                int count = in.count(Integer.MAX_VALUE);
                flood.missed(from.connection().cluster(), service, count);
                total += count;
            }
            context.dropped("queryShedByPeer", total);
            context.log().warn("{} shed {} queries on their way here, because of a stall or a flood", from, total);
        }
    }

    @Override
    public void filtered(Connection from, Aep packet) {
        if (packet.type() == PacketType.QUERY) {
            requireNonNull(peers.get(from)).inbox.filtered(packet);
        }
    }

    @Override
    public void opened(Connection connection) {
        PeerBacklog peer = new PeerBacklog(context, connection, Flooder.SEEN_CAPACITY / 2);
        peers.put(connection, new Peer(peer, new PeerInbox(context, flood, peer)));
        flood.questions.opened(connection);
        flood.peers(connection.cluster()).add(peer);
    }

    @Override
    public void lost(Connection connection) {
        Peer peer = requireNonNull(peers.remove(connection));
        flood.peers(connection.cluster()).remove(peer.backlog);
        flood.questions.lost(connection);
        context.dropped("queryLinkLost", peer.backlog.close());
        peer.inbox.close();
    }

    @Override
    public void writable(Connection connection) {
        flood.questions.writable(connection);
        requireNonNull(peers.get(connection)).backlog.drain();
    }

    @Override
    public void writable(Client client) {
        flood.consumed(client);
    }

    @Override
    public void gone(Client client) {
        SendWindow sender = senders.remove(client);
        if (sender != null) {
            sender.close();
        }
        flood.gone(client);
    }

    @Override
    public Json status() {
        return flood.status();
    }

    @Override
    public void stop() {
        flood.stop();
    }
}
