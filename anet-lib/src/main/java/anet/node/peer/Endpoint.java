package anet.node.peer;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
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
    /** Null for the endpoint of learned addresses. */
    private final @Nullable ConnectionConfig config;

    private final List<ModuleHost<?>> hosts = new ArrayList<>();
    private @Nullable Closeable listener;
    private List<Address> advertised = List.of();

    private Endpoint(
            HostServices services,
            ConnectionProtocol transport,
            @Nullable PacketProtocol framing,
            LinkTransforms transforms,
            @Nullable ConnectionConfig config)
            throws IOException {
        this.protocols = new Network.Protocols(transport, framing, transforms);
        this.config = config;
        this.subnet = config == null ? ConnectionConfig.DEFAULT_SUBNET : config.subnet();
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
                config);
    }

    static Endpoint learned(HostServices services, Address address) throws IOException {
        ConnectionProtocol transport =
                services.catalog().create(ConnectionProtocol.class, address.transport(), List.of());
        transport.forDiscovered();
        return new Endpoint(
                services,
                transport,
                services.catalog().create(PacketProtocol.class, address.framing(), address.framingArgs()),
                LinkTransforms.NONE,
                null);
    }

    /** @param socks the proxy that every dial to another machine must take, if any */
    Wire dial(Network network, Address address, @Nullable String socks, Wire.Events events) throws AnetException {
        if (!protocols.transport().fallBackOn(socks)
                && socks != null
                && !address.isLoopback()
                && !protocols.transport().runsPrograms()) {
            throw Failure.REFUSED.because(address.transport() + " cannot go through the SOCKS proxy");
        }
        return network.dial(protocols, config == null ? address.target() : config.peerId(), events);
    }

    void listen(Network network, Address address, Function<Wire, Wire.Events> acceptor) throws IOException {
        try {
            String location = requireNonNull(config).peerId();
            listener = network.listen(protocols, location, acceptor);
            advertised = address.isUrl()
                    ? List.of(address)
                    : protocols.transport().advertised(location).stream()
                            .map(told -> new Address(address.protocol(), told))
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
