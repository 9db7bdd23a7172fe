package anet.node.host;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Call;
import anet.config.ModuleConfig;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.MalformedException;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * Holds the running core modules, and offers each packet and command to them in the configured order until one takes
 * it.
 */
public final class CoreModules {
    private final Metering metering;
    private final InstanceSet<ModuleConfig, ModuleHost<CoreModule>> hosts;

    /** @param stopped is told of each module that has been stopped */
    public CoreModules(Metering metering, Consumer<ModuleHost<CoreModule>> stopped) {
        this.metering = metering;
        this.hosts = new InstanceSet<>(host -> {
            host.stop();
            stopped.accept(host);
        });
    }

    /** @param started is given the modules that this call has started, even if a later one fails to start */
    public void update(
            List<ModuleConfig> configs,
            InstanceSet.Starter<ModuleConfig, ModuleHost<CoreModule>> starter,
            Consumer<List<ModuleHost<CoreModule>>> started)
            throws IOException {
        ModuleHost.offerArgs(hosts, configs, CoreModule.class);
        List<ModuleHost<CoreModule>> before = hosts.all();
        try {
            hosts.update(configs, starter);
        } finally {
            started.accept(
                    hosts.all().stream().filter(host -> !before.contains(host)).toList());
        }
    }

    public void stop() {
        hosts.retain(List.of());
    }

    public List<ModuleHost<CoreModule>> all() {
        return hosts.all();
    }

    public void each(Consumer<CoreModule> event) {
        for (ModuleHost<CoreModule> host : hosts.all()) {
            host.guard(() -> event.accept(host.module));
        }
    }

    /** Offers a packet to the modules. A {@link MalformedException} is the peer's fault, and is left to the caller. */
    public void packet(Connection from, Aep packet) {
        for (ModuleHost<CoreModule> host : hosts.all()) {
            try {
                if (host.module.packet(from, packet)) {
                    return;
                }
            } catch (MalformedException e) {
                throw e;
            } catch (RuntimeException | Error e) {
                host.reportError(e);
                metering.dropped("moduleError", 1);
                return;
            }
        }
        metering.dropped("unknownType", from, packet);
    }

    /** @param offeredTo is told of each module just before that one is offered the command */
    public void command(Request request, Consumer<ModuleHost<CoreModule>> offeredTo) throws AnetException {
        for (ModuleHost<CoreModule> host : hosts.all()) {
            offeredTo.accept(host);
            try {
                if (host.module.command(request)) {
                    return;
                }
            } catch (MalformedException e) {
                throw Failure.INVALID.because("the command is malformed: " + e.getMessage());
            } catch (RuntimeException | Error e) {
                throw reportFailure(host, e);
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

    public Object call(String caller, String callee, Object request) throws AnetException {
        for (ModuleHost<CoreModule> host : hosts.all()) {
            if (host.module.name().equals(callee)) {
                try {
                    return host.module.called(caller, request);
                } catch (RuntimeException | Error e) {
                    throw reportFailure(host, e);
                }
            }
        }
        throw Failure.NOT_FOUND.because("core module '" + callee + "' is not running");
    }

    private static AnetException reportFailure(ModuleHost<CoreModule> host, Throwable error) {
        host.reportError(error);
        return AnetException.of(error).about("module '" + host.module.name() + "' failed");
    }
}
