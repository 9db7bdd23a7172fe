package anet.core.twdt;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.ChannelCommand;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Address;
import anet.packet.HostPort;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/** Answers clients' channel commands, and keeps the table of ids. */
final class ChannelCommands {
    private final Ends ends;
    private final CoreModule.Context context;
    private final Map<Long, Handle> handles = new LinkedHashMap<>();
    private long lastId;

    ChannelCommands(Ends ends) {
        this.ends = ends;
        this.context = ends.context;
    }

    void run(Request request, ChannelCommand command) throws IOException {
        if (command instanceof ChannelCommand.Listen listen) {
            listen(request, listen);
        } else if (command instanceof ChannelCommand.Open open) {
            open(request, open);
        } else if (command instanceof ChannelCommand.Accept accept) {
            Optional.ofNullable(find(request, accept.listener()).inlet)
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
        if (handles.size() >= ends.maxChannels || !ends.hasRoom()) {
            throw Failure.REFUSED.because(
                    "this node has its limit of " + ends.maxChannels + " channels",
                    "see 'anetctl twdt list', or raise --max-channels of the twdt module");
        }
    }

    private Handle add(Request request, String address, Tether tether, int hops) {
        Handle handle = new Handle(++lastId, request, address, tether, hops);
        handles.put(handle.id, handle);
        return handle;
    }

    private void listen(Request request, ChannelCommand.Listen command) throws IOException {
        requireRoom();
        SigningKey key = key(command.key());
        Tether tether = ends.tether(request, command.target().service(), command.hops(), lastId + 1);
        Handle handle = add(request, key.verifyingKey().toString(), tether, command.hops());
        Inlet inlet = new Inlet(
                ends,
                handle,
                request,
                key,
                (opener, channel) -> {
                    Handle accepted = add(request, opener.toString(), tether, command.hops());
                    accepted.channel = channel;
                    return accepted;
                },
                () -> handles.remove(handle.id));
        handle.inlet = inlet;
        inlet.start();
    }

    private void open(Request request, ChannelCommand.Open command) throws IOException {
        requireRoom();
        Opener.Destination destination = destination(request, command);
        SigningKey key = key(command.key());
        Tether tether = ends.tether(
                request,
                command.target().service(),
                command.hops(),
                List.of(command.protocol(), command.address(), command.subnet(), command.key()));
        Handle handle = add(request, command.address(), tether, command.hops());
        Opener opener = new Opener(
                ends,
                tether,
                destination,
                key,
                handle::chainHas,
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

    private Opener.Destination destination(Request request, ChannelCommand.Open command) throws AnetException {
        if (command.protocol().equals("anet")) {
            List<VerifyingKey> address = List.of(VerifyingKey.parse(command.address()));
            return new Opener.Destination(() -> address, "", "");
        }
        if (!command.protocol().equals(Address.TCP) || command.subnet().isEmpty()) {
            throw Failure.INVALID.because(
                    "the protocol is anet, or tcp with a subnet; not '" + command.protocol() + "'");
        }
        List<PathFinder> clusters = ends.clustersOf(request, command.target().service());
        Supplier<List<VerifyingKey>> exits = () -> clusters.stream()
                .flatMap(paths -> paths.directory.nodes.values().stream())
                .filter(node -> node.exits().contains(command.subnet()))
                .map(Descriptor::key)
                .distinct()
                .toList();
        return new Opener.Destination(
                exits, command.subnet(), HostPort.parse(command.address()).toString());
    }

    private Handle find(Request request, long id) throws AnetException {
        Handle handle = handles.get(id);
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

    private static Channel channel(Handle handle) throws AnetException {
        return Optional.ofNullable(handle.channel)
                .orElseThrow(() -> Failure.INVALID.because(handle.id + " is no open channel"));
    }

    private void end(Request request, Handle handle, ChannelCommand.Ending ending) throws AnetException {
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

    private void remove(Handle handle, String reason) {
        handles.remove(handle.id);
        handle.abort(reason);
    }

    void gone(Client client) {
        for (Handle handle : List.copyOf(handles.values())) {
            if (handle.channel != null) {
                handle.channel.forgetReads(client);
            }
            if (client.equals(handle.owner)) {
                remove(handle, "the program at the other end has gone");
            }
        }
    }

    void tick() {
        List.copyOf(handles.values()).stream()
                .map(handle -> handle.opener)
                .filter(Objects::nonNull)
                .forEach(Opener::tick);
    }

    List<Json> status() {
        return handles.values().stream().map(Handle::status).toList();
    }
}
