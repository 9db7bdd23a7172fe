package anet.node.peer;

import anet.base.AnetException;
import anet.config.ConnectionConfig;
import anet.link.LinkTransforms;
import anet.link.Network;
import anet.link.Wire;
import anet.module.ConnectionProtocol;
import anet.module.PacketProtocol;
import anet.node.host.HostServices;
import anet.node.host.ModuleHost;
import anet.packet.Address;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The running connection protocol and packet protocol with which a cluster dials or listens, and the listener if there
 * is one. Each Connection element has its own endpoint; addresses learned from peers share one per protocol.
 */
final class Endpoint {

    final Network.Protocols protocols;
    final String subnet;
    private final List<ModuleHost<?>> hosts = new ArrayList<>();
    private @Nullable Closeable listener;
    private List<Address> advertised = List.of();

    private Endpoint(
            HostServices services,
            ConnectionProtocol transport,
            @Nullable PacketProtocol framing,
            LinkTransforms transforms,
            String subnet)
            throws IOException {
        this.protocols = new Network.Protocols(transport, framing, transforms);
        this.subnet = subnet;
        ModuleHost<ConnectionProtocol> transportHost = new ModuleHost<>(services, transport);
        transportHost.start(() -> transport.start(transportHost));
        hosts.add(transportHost);
        if (framing != null) {
            ModuleHost<PacketProtocol> framingHost = new ModuleHost<>(services, framing);
            try {
                framingHost.start(() -> framing.start(framingHost));
            } catch (IOException e) {
                transportHost.stop();
                throw e;
            }
            hosts.add(framingHost);
        }
    }

    static Endpoint configured(HostServices services, ConnectionConfig config) throws IOException {
        PacketProtocol framing =
                config.framing() == null ? null : services.catalog().create(PacketProtocol.class, config.framing());
        return new Endpoint(
                services,
                services.catalog().create(ConnectionProtocol.class, config.transport()),
                framing,
                LinkTransforms.of(config.transforms(), services.catalog()),
                config.subnet());
    }

    static Endpoint learned(HostServices services, Address address) throws IOException {
        return new Endpoint(
                services,
                services.catalog().create(ConnectionProtocol.class, address.transport(), List.of()),
                services.catalog().create(PacketProtocol.class, address.framing(), List.of()),
                LinkTransforms.NONE,
                ConnectionConfig.DEFAULT_SUBNET);
    }

    void listen(Network network, Address address, Function<Wire, Wire.Events> acceptor) throws IOException {
        try {
            listener = network.listen(protocols, address.location(), acceptor);
            advertised = protocols.transport().advertised(address.location()).stream()
                    .map(location -> new Address(address.protocol(), location))
                    .toList();
        } catch (IOException e) {
            stop();
            throw e;
        }
    }

    boolean listens() {
        return protocols.transport().listens();
    }

    List<Address> advertised() {
        return advertised;
    }

    List<String> names() {
        return hosts.stream().map(host -> host.module.name()).toList();
    }

    void stop() {
        try {
            if (listener != null) {
                listener.close();
            }
        } catch (IOException e) {
            HostServices.LOG.warn("cannot stop listening: {}", AnetException.describe(e));
        }
        hosts.forEach(ModuleHost::stop);
    }
}
