package anet.node;

import anet.module.Traffic;
import static java.util.Objects.requireNonNull;
import anet.base.AnetException;
import anet.base.Json;
import anet.config.ClusterConfig;
import anet.config.ModuleConfig;
import anet.config.NodeConfig;
import anet.loader.ModuleCatalog;
import anet.module.AnetModule;
import anet.module.BandwidthManager;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the node's bandwidth manager. There is none while the node starts or stops, and then nothing is counted. */
final class Metering {
    private final HostServices services;
    private final Instances<ModuleConfig, Host<BandwidthManager>> managers = new Instances<>(Host::stop);

    Metering(HostServices services) {
        this.services = services;
    }

    void update(ModuleConfig config) throws IOException {
        Host.offerArgs(managers, List.of(config), BandwidthManager.class);
        managers.update(List.of(config), module -> {
            Host<BandwidthManager> host = new Host<>(services, services.catalog().create(BandwidthManager.class, module));
            host.start(() -> host.module.start(host));
            return host;
        });
    }

    void stop() {
        managers.retain(List.of());
    }

    private @Nullable Host<BandwidthManager> manager() {
        return managers.all().isEmpty() ? null : managers.all().get(0);
    }

    void tell(Consumer<BandwidthManager> event) {
        Host<BandwidthManager> manager = manager();
        if (manager != null) {
            manager.guard(() -> event.accept(manager.module));
        }
    }

    void dropped(String reason, long count) {
        if (count > 0) {
            tell(manager -> manager.dropped(reason, count));
        }
    }

    void dropped(String reason, Connection connection, Aep packet) {
        dropped(reason, 1);
        tell(manager -> manager.droppedOn(connection, packet));
    }

    /** How long the upload limits keep the connection from sending. */
    long waitNanos(Connection connection) {
        Host<BandwidthManager> manager = manager();
        return manager == null ? 0 : manager.guard(() -> manager.module.waitNanos(connection), 0L);
    }

    Traffic traffic(Connection connection) {
        return requireNonNull(manager()).module.traffic(connection);
    }

    Json status() {
        Host<BandwidthManager> manager = manager();
        return manager == null ? new Json() : manager.status();
    }
}
