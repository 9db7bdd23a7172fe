package anet.node.host;

import static java.util.Objects.requireNonNull;

import anet.base.Json;
import anet.config.ModuleConfig;
import anet.module.BandwidthManager;
import anet.module.Connection;
import anet.module.Traffic;
import anet.packet.Aep;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the node's bandwidth manager module, reports traffic and drops to it, and asks it about upload limits. While the
 * node starts or stops there may be no manager, and then nothing is counted.
 */
public final class Metering {
    private final HostServices services;
    private final InstanceSet<ModuleConfig, ModuleHost<BandwidthManager>> managers =
            new InstanceSet<>(ModuleHost::stop);

    public Metering(HostServices services) {
        this.services = services;
    }

    public void update(ModuleConfig config) throws IOException {
        ModuleHost.offerArgs(managers, List.of(config), BandwidthManager.class);
        managers.update(List.of(config), module -> {
            ModuleHost<BandwidthManager> host =
                    new ModuleHost<>(services, services.catalog().create(BandwidthManager.class, module));
            host.start(() -> host.module.start(host));
            return host;
        });
    }

    public void stop() {
        managers.retain(List.of());
    }

    private @Nullable ModuleHost<BandwidthManager> manager() {
        return managers.all().isEmpty() ? null : managers.all().get(0);
    }

    public void tell(Consumer<BandwidthManager> event) {
        ModuleHost<BandwidthManager> manager = manager();
        if (manager != null) {
            manager.guard(() -> event.accept(manager.module));
        }
    }

    public void dropped(String reason, long count) {
        if (count > 0) {
            tell(manager -> manager.dropped(reason, count));
        }
    }

    public void dropped(String reason, Connection connection, Aep packet) {
        dropped(reason, 1);
        tell(manager -> manager.droppedOn(connection, packet));
    }

    /** How long the upload limits keep the connection from sending. */
    public long waitNanos(Connection connection) {
        ModuleHost<BandwidthManager> manager = manager();
        return manager == null ? 0 : manager.guard(() -> manager.module.waitNanos(connection), 0L);
    }

    Traffic traffic(Connection connection) {
        return requireNonNull(manager()).module.traffic(connection);
    }

    public Json status() {
        ModuleHost<BandwidthManager> manager = manager();
        return manager == null ? new Json() : manager.status();
    }
}
