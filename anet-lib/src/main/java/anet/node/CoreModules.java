package anet.node;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Call;
import anet.config.ModuleConfig;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.MalformedException;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** The core modules, in the order in which packets and commands are offered to them. */
final class CoreModules {
    private final Node node;
    private final Instances<ModuleConfig, CoreHost> hosts = new Instances<>(this::retire);

    CoreModules(Node node) {
        this.node = node;
    }

    void update(List<ModuleConfig> configs) throws IOException {
        node.offerArgs(hosts, configs, CoreModule.class);
        List<CoreHost> before = hosts.all();
        try {
            hosts.update(configs, config -> new CoreHost(node, config));
        } finally {
            introduce(
                    hosts.all().stream().filter(host -> !before.contains(host)).toList());
        }
    }

    private void introduce(List<CoreHost> newcomers) {
        for (CoreHost host : newcomers) {
            node.clusters.all().stream()
                    .flatMap(cluster -> cluster.connections.stream())
                    .filter(connection -> connection.state() == Connection.State.OPEN)
                    .toList()
                    .forEach(connection -> host.guard(() -> host.module.opened(connection)));
        }
        if (newcomers.stream().anyMatch(host -> host.guard(host.module::needsFreshLinks, false))) {
            node.clusters.all().forEach(cluster -> cluster.restartLinks("the core modules changed"));
        }
    }

    void stop() {
        hosts.retain(List.of());
    }

    private void retire(CoreHost host) {
        host.stop();
        node.clients.all().forEach(session -> session.failRequestsOf(host));
    }

    List<CoreHost> all() {
        return hosts.all();
    }

    void each(Consumer<CoreModule> event) {
        for (CoreHost host : hosts.all()) {
            host.guard(() -> event.accept(host.module));
        }
    }

    /** A {@link MalformedException} is the peer's fault, and is left to the caller. */
    void packet(Connection from, Aep packet) {
        for (CoreHost host : hosts.all()) {
            try {
                if (host.module.packet(from, packet)) {
                    return;
                }
            } catch (MalformedException e) {
                throw e;
            } catch (RuntimeException | Error e) {
                host.blame(e);
                node.dropped("moduleError", 1);
                return;
            }
        }
        node.dropped("unknownType", from, packet);
    }

    void command(Session.Pending request) throws AnetException {
        for (CoreHost host : hosts.all()) {
            request.handler = host;
            try {
                if (host.module.command(request)) {
                    return;
                }
            } catch (MalformedException e) {
                throw Failure.INVALID.because("the command is malformed: " + e.getMessage());
            } catch (RuntimeException | Error e) {
                throw blame(host, e);
            }
        }
        if (request.command() instanceof Call call) {
            throw Failure.NOT_FOUND.because(
                    "no core module of this node takes the command '" + call.name() + "'",
                    "see <CoreModules> in anet.xml");
        }
        throw Failure.REFUSED.because(
                "no core module of this node takes that command", "see <CoreModules> in anet.xml");
    }

    Object call(String caller, String callee, Object request) throws AnetException {
        for (CoreHost host : hosts.all()) {
            if (host.module.name().equals(callee)) {
                try {
                    return host.module.called(caller, request);
                } catch (RuntimeException | Error e) {
                    throw blame(host, e);
                }
            }
        }
        throw Failure.NOT_FOUND.because("core module '" + callee + "' is not running");
    }

    private static AnetException blame(CoreHost host, Throwable error) {
        host.blame(error);
        return AnetException.of(error).about("module '" + host.module.name() + "' failed");
    }
}
