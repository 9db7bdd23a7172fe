package anet.core.twdt.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.ChannelCommand;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.core.call.MemberDirectory;
import anet.core.twdt.chain.ChainPool;
import anet.core.twdt.chain.ClusterChains;
import anet.core.twdt.channel.Channel;
import anet.core.twdt.channel.ChannelEndpoints;
import anet.core.twdt.channel.ChannelOpener;
import anet.core.twdt.directory.Descriptor;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Address;
import anet.packet.HostPort;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Runs clients' channel commands (listen, open, accept, read, write and end), and keeps the table of channels and
 * listeners by id.
 */
public final class ChannelCommands {
    private static final int MAX_REMEMBERED = 256;

    private final ChannelEndpoints endpoints;
    private final CoreModule.Context context;
    private final Map<Long, ChannelHandle> handles = new LinkedHashMap<>();
    private final Map<String, Integer> lastRelays = new LinkedHashMap<>();
    private long lastId;

    public ChannelCommands(ChannelEndpoints endpoints) {
        this.endpoints = endpoints;
        this.context = endpoints.context;
    }

    public void run(Request request, ChannelCommand command) throws IOException {
        if (command instanceof ChannelCommand.Listen listen) {
            listen(request, listen);
        } else if (command instanceof ChannelCommand.Open open) {
            open(request, open);
        } else if (command instanceof ChannelCommand.Accept accept) {
            Optional.ofNullable(find(request, accept.listener()).acceptQueue)
                    .orElseThrow(() -> Failure.INVALID.because(accept.listener() + " is no listener"))
                    .accept(request);
        } else if (command instanceof ChannelCommand.Read read) {
            channel(find(request, read.channel())).read(request.client(), Math.max(1, read.maxBytes()), request::reply);
        } else if (command instanceof ChannelCommand.Write write && write.bytes().length == 0) {
            channel(find(request, write.channel())).awaitRoom(request::reply);
        } else if (command instanceof ChannelCommand.Write write) {
            channel(find(request, write.channel())).write(write.bytes());
            request.reply(Reply.DONE);
        } else if (command instanceof ChannelCommand.End end) {
            end(request, find(request, end.channel()), end.ending());
        }
    }

    private SigningKey key(String name) throws IOException {
        return name.isEmpty() ? SigningKey.generate(context.random()) : context.signingKey(name);
    }

    private void requireRoom() throws AnetException {
        if (handles.size() >= endpoints.maxChannels || !endpoints.hasRoom()) {
            throw Failure.REFUSED.because(
                    "this node has its limit of " + endpoints.maxChannels + " channels",
                    "see 'anetctl twdt list', or raise --max-channels of the twdt module");
        }
    }

    private ChannelHandle add(Request request, String address, ChainPool pool, int hops) {
        ChannelHandle handle = new ChannelHandle(++lastId, request, address, pool, hops);
        handles.put(handle.id, handle);
        return handle;
    }

    private void listen(Request request, ChannelCommand.Listen command) throws IOException {
        requireRoom();
        SigningKey key = key(command.key());
        ChainPool pool = endpoints.chainPool(request, command.target().service(), command.hops(), lastId + 1);
        ChannelHandle handle = add(request, key.verifyingKey().toString(), pool, command.hops());
        AcceptQueue acceptQueue = new AcceptQueue(
                endpoints,
                handle,
                request,
                key,
                (opener, channel) -> {
                    ChannelHandle accepted = add(request, opener.toString(), pool, command.hops());
                    accepted.channel = channel;
                    return accepted;
                },
                () -> handles.remove(handle.id));
        handle.acceptQueue = acceptQueue;
        acceptQueue.start();
    }

    private void open(Request request, ChannelCommand.Open command) throws IOException {
        requireRoom();
        ChannelOpener.Destination destination = destination(request, command);
        SigningKey key = key(command.key());
        ChainPool pool = endpoints.chainPool(
                request,
                command.target().service(),
                command.hops(),
                List.of(command.protocol(), command.address(), command.subnet(), command.key()));
        ChannelHandle handle = add(request, command.address(), pool, command.hops());
        ChannelOpener opener = new ChannelOpener(
                endpoints,
                pool,
                destination,
                key,
                relays -> tellIfChanged(handle, relays),
                channel -> {
                    handle.channel = channel;
                    handle.owner = command.detached() ? null : handle.owner;
                    request.reply(new Reply.Count(handle.id, handle.address));
                },
                error -> {
                    handles.remove(handle.id);
                    request.fail(error);
                });
        handle.opener = opener;
        opener.start(Duration.ofMillis(
                Math.min(command.timeoutMillis(), Duration.ofDays(36_500).toMillis())));
    }

    /** An opener hears of a short chain once for each address, and again when the number of relays changes. */
    private void tellIfChanged(ChannelHandle handle, int relays) {
        handle.tellIfUncovered();
        if (handle.usualHops && !Objects.equals(lastRelays.put(handle.address, relays), relays)) {
            handle.chainHas(relays);
        }
        if (lastRelays.size() > MAX_REMEMBERED) {
            lastRelays.remove(lastRelays.keySet().iterator().next());
        }
    }

    private ChannelOpener.Destination destination(Request request, ChannelCommand.Open command) throws AnetException {
        if (command.protocol().equals("anet")) {
            List<VerifyingKey> address = List.of(VerifyingKey.parse(command.address()));
            return new ChannelOpener.Destination(() -> address, "", "");
        }
        if (!command.protocol().equals(Address.TCP) || command.subnet().isEmpty()) {
            throw Failure.INVALID.because(
                    "the protocol is anet, or tcp with a subnet; not '" + command.protocol() + "'");
        }
        List<ClusterChains> clusters =
                endpoints.clustersOf(request, command.target().service());
        // A subnet may be followed by "@" and the one exit to use.
        String[] parts = command.subnet().split("@", 2);
        NodeId via = parts.length == 1
                ? null
                : MemberDirectory.of(context::call)
                        .resolve(context.clustersOf(request.group()), parts[1])
                        .orElseThrow(() -> Failure.NOT_FOUND.because(
                                "there is no member '" + parts[1] + "'", "'anetctl members' lists them"));
        Supplier<List<VerifyingKey>> exits = () -> clusters.stream()
                .flatMap(cluster -> cluster.paths().descriptors())
                .filter(node -> node.exits().contains(parts[0])
                        && (via == null || via.equals(node.key().nodeId())))
                .map(Descriptor::key)
                .distinct()
                .toList();
        return new ChannelOpener.Destination(
                exits, parts[0], HostPort.parse(command.address()).toString());
    }

    private ChannelHandle find(Request request, long id) throws AnetException {
        ChannelHandle handle = handles.get(id);
        if (handle == null
                || !handle.group.equals(request.group())
                || handle.service
                        != ((ServiceCommand) request.command()).target().service()) {
            throw Failure.NOT_FOUND.because("there is no channel " + id, "'anetctl twdt list' shows them");
        }
        if (handle.owner != null && !handle.owner.equals(request.client())) {
            throw Failure.REFUSED.because(
                    "channel " + id + " belongs to another client", "only one opened with --detach is used by id");
        }
        return handle;
    }

    private static Channel channel(ChannelHandle handle) throws AnetException {
        return Optional.ofNullable(handle.channel)
                .orElseThrow(() -> Failure.INVALID.because(handle.id + " is no open channel"));
    }

    private void end(Request request, ChannelHandle handle, ChannelCommand.Ending ending) throws AnetException {
        switch (ending) {
            case OUTPUT -> channel(handle).endOutput();
            case INPUT -> channel(handle).endInput();
            case ABORT -> remove(handle, "the other end gave it up");
            case AWAIT, CLOSE -> {
                channel(handle).finish(ending == ChannelCommand.Ending.CLOSE, reply -> {
                    // A client that still holds a broken channel may yet read what had arrived.
                    if (handle.owner == null || reply instanceof Reply.Done) {
                        handles.remove(handle.id);
                    }
                    request.reply(reply);
                });
                return;
            }
        }
        request.reply(Reply.DONE);
    }

    private void remove(ChannelHandle handle, String reason) {
        handles.remove(handle.id);
        handle.abort(reason);
    }

    public void gone(Client client) {
        for (ChannelHandle handle : List.copyOf(handles.values())) {
            if (handle.channel != null) {
                handle.channel.forgetReads(client);
            }
            if (client.equals(handle.owner)) {
                remove(handle, "the program at the other end has gone");
            }
        }
    }

    public void tick() {
        List.copyOf(handles.values()).stream()
                .map(handle -> handle.opener)
                .filter(Objects::nonNull)
                .forEach(ChannelOpener::tick);
    }

    public List<Json> status() {
        return handles.values().stream().map(ChannelHandle::status).toList();
    }
}
