package anet.node;

import anet.base.AnetException;
import anet.base.Failure;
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
        if (configs.stream().anyMatch(config -> hosts.get(config) == null)) {
            // A new instance knows nothing of the conversations that peers had with the old one, or with nobody.
            node.clusters.all().forEach(cluster -> cluster.restartLinks("the core modules changed"));
        }
        hosts.update(configs, config -> new CoreHost(node, config));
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
            } catch (RuntimeException | LinkageError | StackOverflowError e) {
                host.blame(e);
                node.dropped("moduleError", 1);
                return;
            }
        }
        node.dropped("unknownType", 1);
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
            } catch (RuntimeException | LinkageError | StackOverflowError e) {
                throw blame(host, e);
            }
        }
        throw Failure.REFUSED.because(
                "no core module of this node takes that command", "see <CoreModules> in anet.xml");
    }

    Object call(String caller, String callee, Object request) throws AnetException {
        for (CoreHost host : hosts.all()) {
            if (host.module.name().equals(callee)) {
                try {
                    return host.module.called(caller, request);
                } catch (RuntimeException | LinkageError | StackOverflowError e) {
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
