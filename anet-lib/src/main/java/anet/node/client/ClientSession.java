package anet.node.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Call;
import anet.command.Command;
import anet.command.ConfigCommand;
import anet.command.Event;
import anet.command.NodeCommand;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.config.Home;
import anet.config.key.Aliases;
import anet.config.key.KeyRing;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.module.CoreModule;
import anet.module.Request;
import anet.module.Timer;
import anet.node.host.CoreModules;
import anet.node.host.ModuleHost;
import anet.node.host.RepeatingTimer;
import anet.packet.Services;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The node's side of one connected client. It answers the commands for registration, status, peers and configuration,
 * and passes all other commands to the core modules.
 */
public final class ClientSession implements ClientConnection.Session {
    /** A command that has not been answered. */
    final class Pending implements Request {
        private final Command command;
        private final Consumer<Reply> replyTo;
        private String group = "";

        @Nullable
        ModuleHost<CoreModule> handler;

        Pending(Command command, Consumer<Reply> replyTo) {
            this.command = command;
            this.replyTo = replyTo;
        }

        @Override
        public Client client() {
            return client;
        }

        @Override
        public Command command() {
            return command;
        }

        @Override
        public String group() {
            return group;
        }

        @Override
        public void reply(Reply reply) {
            if (pending.remove(this)) {
                replyTo.accept(reply);
            }
        }
    }

    final Client client;
    public final Registrations registrations = new Registrations();
    private final NodeControl node;
    private final CoreModules core;
    private final ClientSessions clients;
    private final ClientConnection.Trust trust;
    private final Set<Pending> pending = new LinkedHashSet<>();
    private Timer polling = () -> {};

    public ClientSession(
            NodeControl node, CoreModules core, ClientSessions clients, Client client, ClientConnection.Trust trust) {
        this.node = node;
        this.core = core;
        this.clients = clients;
        this.client = client;
        this.trust = trust;
        clients.add(this);
    }

    @Override
    public void submit(Command command, Consumer<Reply> replyTo) {
        Pending request = new Pending(command, replyTo);
        pending.add(request);
        try {
            if (command instanceof ServiceCommand forService) {
                request.group = authorise(forService);
                core.command(request, host -> request.handler = host);
            } else if (command instanceof Call call) {
                request.group = node.routes().resolve(call.group());
                call.argument();
                if (call.name().equals("key.public")) {
                    request.reply(new Reply.Text(
                            new Json().put("key", publicKey(call.argument())).toString()));
                } else if (!LockCommands.run(new ConfigEditor(node, trust), call, request)) {
                    core.command(request, host -> request.handler = host);
                }
            } else if (command instanceof ConfigCommand config) {
                new ConfigCommands(new ConfigEditor(node, trust)).run(config, request);
            } else {
                run(request, command);
            }
        } catch (IOException e) {
            request.fail(AnetException.of(e));
        }
    }

    private String publicKey(Json argument) throws IOException {
        Home home = node.platform().home();
        String name = argument.text("name");
        return (argument.flag("own") ? new KeyRing(home).get(name).verifyingKey() : new Aliases(home).resolve(name))
                .toString();
    }

    private String authorise(ServiceCommand command) throws AnetException {
        Target target = command.target();
        String group = node.routes().resolve(target.group());
        if (target.service() != Target.ALL_SERVICES || !(command instanceof StaticCommand.OnStore)) {
            Services.check(target.service());
        }
        if (!registrations.has(group, target.service())) {
            throw Failure.REFUSED.because(
                    "service " + target.service() + " is not registered in group '" + group + "'", "register it first");
        }
        return group;
    }

    private void run(Request request, Command command) throws IOException {
        if (command instanceof NodeCommand.Register register) {
            registrations.register(
                    prepareChange(register.target()), register.target().service(), register.listen());
            request.reply(Reply.DONE);
        } else if (command instanceof NodeCommand.Unregister unregister) {
            registrations.unregister(
                    prepareChange(unregister.target()), unregister.target().service());
            request.reply(Reply.DONE);
        } else if (command instanceof NodeCommand.GetStatus) {
            request.reply(new Reply.Text(node.status().toString()));
        } else if (command instanceof NodeCommand.PollStatus poll) {
            request.reply(Reply.DONE);
            poll(poll.intervalMillis());
        } else if (command instanceof NodeCommand.GetInvite invite) {
            request.reply(new Reply.Text(new InviteCommands(new ConfigEditor(node, trust), invite.cluster()).invite()));
        } else if (command instanceof NodeCommand.AddPeer add) {
            new PeerCommands(new ConfigEditor(node, trust)).add(add.cluster(), add.peer(), request);
        } else if (command instanceof NodeCommand.RemovePeer remove) {
            request.reply(new PeerCommands(new ConfigEditor(node, trust)).remove(remove.peer()));
        }
    }

    private String prepareChange(Target target) throws AnetException {
        if (target.service() != Target.ALL_SERVICES) {
            Services.check(target.service());
        }
        clients.registrationsChanged();
        return node.routes().resolve(target.group());
    }

    private void poll(long intervalMillis) {
        polling.cancel();
        if (intervalMillis > 0) {
            sendStatus();
            long honoured = Math.min(
                    Math.max(intervalMillis, NodeCommand.PollStatus.MIN_INTERVAL_MILLIS),
                    Duration.ofDays(365).toMillis());
            polling = new RepeatingTimer(node.platform(), () -> Duration.ofMillis(honoured), this::sendStatus);
        }
    }

    /** Skips a client that is behind with its reading, since the next status supersedes this one. */
    private boolean sendStatus() {
        if (client.writable()) {
            client.send(new Event.Status(node.status().toString()));
        }
        return true;
    }

    public void failRequestsOf(ModuleHost<CoreModule> stopped) {
        for (Pending request : List.copyOf(pending)) {
            if (request.handler == stopped) {
                request.fail(Failure.FAILED.because(
                        "module '" + stopped.module.name() + "' was stopped before it answered"));
            }
        }
    }

    @Override
    public void consumed() {
        core.each(module -> module.writable(client));
    }

    @Override
    public void close() {
        polling.cancel();
        pending.clear();
        clients.remove(this);
        core.each(module -> module.gone(client));
    }
}
