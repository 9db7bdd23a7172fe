package anet.node.peer;

import anet.node.host.CoreModules;
import anet.node.host.HostServices;
import anet.node.host.Metering;
import anet.node.host.Platform;
import java.util.function.BooleanSupplier;

/**
 * Holds what all the clusters and connections of one node share: the platform, the metering, the core modules, the
 * upload scheduler and the counter for connection ids.
 */
final class PeerEnvironment {
    final HostServices services;
    final Platform platform;
    final Metering metering;
    final CoreModules core;
    final UploadScheduler uploadScheduler;
    private final BooleanSupplier anyFilter;
    private long lastConnectionId;

    PeerEnvironment(HostServices services, Metering metering, CoreModules core, BooleanSupplier anyFilter) {
        this.services = services;
        this.platform = services.platform();
        this.metering = metering;
        this.core = core;
        this.uploadScheduler = new UploadScheduler(platform);
        this.anyFilter = anyFilter;
    }

    /** Whether any cluster of the node has a filter. */
    boolean hasFilter() {
        return anyFilter.getAsBoolean();
    }

    long nextConnectionId() {
        return ++lastConnectionId;
    }
}
