package anet.node.peer;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.ConnectionConfig;
import anet.crypto.ClusterSecret;
import anet.link.Wire;
import anet.module.ClusterFilter;
import anet.module.LinkLoss;
import anet.module.ManagedConnection;
import anet.node.host.FilterHost;
import anet.node.membership.MemberLink;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import anet.packet.PacketType;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A connection to another node: its state (on hold, open or closed) and its current {@link Wire}, which is replaced at
 * each redial. It passes incoming packets to the handshake, the membership protocol or the core modules, and applies
 * the cluster's filter, the traffic meter and the upload limits.
 */
public final class PeerConnection implements ManagedConnection, MemberLink, Wire.Events {
    private final Cluster cluster;
    private final PeerEnvironment environment;
    private final long id;
    private final ThrottledOutput output;
    private State state = State.ON_HOLD;
    private @Nullable Wire wire;
    private @Nullable Endpoint endpoint;
    private @Nullable NodeId peer;
    private @Nullable Duration roundTrip;
    private Duration clockOffset = Duration.ZERO;
    private String remote = "";
    private String reason = "";
    private @Nullable Address dialled;
    private PeerConstraints constraints = PeerConstraints.NONE;
    private boolean admitted;
    private long earlierBytesIn;
    private long earlierBytesOut;

    PeerConnection(Cluster cluster) {
        this.cluster = cluster;
        this.environment = cluster.environment;
        this.id = environment.nextConnectionId();
        this.output = new ThrottledOutput(environment, this);
        cluster.connections.add(this);
    }

    Wire.Events accept(Endpoint listener, Wire accepted) {
        endpoint = listener;
        wire = accepted;
        remote = accepted.remote();
        return this;
    }

    @Override
    public void dial(Address address) {
        if (wire != null || state != State.ON_HOLD) {
            throw new IllegalStateException("the connection has a link already, or is closed");
        }
        dialled = address;
        remote = address.toString();
        try {
            endpoint = cluster.endpointFor(address);
            wire = endpoint.dial(cluster.network(), address, cluster.socks(), this);
        } catch (IOException | RuntimeException e) {
            environment.platform.afterBatch(() -> lost(LinkLoss.of(AnetException.describe(e))));
        }
    }

    @Override
    public void secured(NodeId proven, ClusterSecret shared) {
        peer = proven;
        if (cluster.handshake() == null) {
            close();
        } else {
            cluster.admission().secured(this, shared);
        }
    }

    @Override
    public void admit() {
        admitted = true;
        cluster.tellHandshake(handshake -> handshake.secured(this));
    }

    @Override
    public void tell(ByteWriter message) {
        transmit(Lane.CONTROL, Aep.control(PacketType.MEMBERSHIP, message));
    }

    @Override
    public void refuse(LinkLoss loss) {
        cluster.admission().refuse(this, loss);
    }

    @Override
    public void packet(Aep packet) {
        environment.metering.tell(meter -> meter.received(this, packet));
        try {
            if (packet.type() == PacketType.MEMBERSHIP) {
                cluster.admission().packet(this, packet.data());
            } else if (!admitted) {
                cluster.admission().lock.refuseUncertified(this);
            } else if (packet.type() == PacketType.HANDSHAKE) {
                handshakePacket(packet);
            } else if (state == State.OPEN && packet.type() == PacketType.BUNDLE) {
                bundle(packet);
            } else if (state == State.OPEN) {
                corePacket(packet);
            } else {
                throw new MalformedException("a packet came before the handshake ended");
            }
        } catch (MalformedException e) {
            environment.metering.dropped("malformed", 1);
            fail(LinkLoss.of("malformed data: " + e.getMessage()));
        }
    }

    private void handshakePacket(Aep packet) {
        HandshakeHost handshake = requireNonNull(cluster.handshake());
        try {
            handshake.module.packet(this, packet);
        } catch (MalformedException e) {
            throw e;
        } catch (RuntimeException | Error e) {
            handshake.reportError(e);
            fail(LinkLoss.of("the handshake module failed"));
        }
    }

    private void bundle(Aep bundle) {
        Bundle.check(bundle);
        for (Aep packet : environment.hasFilter() ? Bundle.split(bundle) : List.of(bundle)) {
            if (state == State.OPEN) {
                corePacket(packet);
            }
        }
    }

    private void corePacket(Aep packet) {
        ClusterFilter.Verdict verdict = cluster.judgeIncoming(this, packet);
        if (verdict == ClusterFilter.Verdict.PASS) {
            environment.core.packet(this, packet);
            return;
        }
        environment.metering.dropped("filteredIn", this, packet);
        environment.core.each(module -> module.filtered(this, packet));
        if (verdict == ClusterFilter.Verdict.DISCONNECT) {
            requireNonNull(cluster.filter()).keepOut(requireNonNull(peer));
            fail(LinkLoss.of("it broke the filter's rules"));
        }
    }

    @Override
    public void writable() {
        if (state == State.OPEN) {
            environment.core.each(module -> module.writable(this));
        }
    }

    @Override
    public void lost(LinkLoss loss) {
        if (state != State.CLOSED) {
            hold(loss.reason());
            cluster.tellHandshake(handshake -> handshake.lost(this, loss));
        }
    }

    /** Cuts the link, and treats it as lost. */
    void fail(LinkLoss loss) {
        if (wire != null) {
            wire.abort();
            lost(loss);
        }
    }

    /** Like {@link #fail}, but deferred, so that the caller is not re-entered by the report of the loss. */
    public void failLater(String why) {
        Wire broken = wire;
        environment.platform.afterBatch(() -> {
            if (Objects.equals(wire, broken)) {
                fail(LinkLoss.of(why));
            }
        });
    }

    @Override
    public void open() {
        if (!admitted || state != State.ON_HOLD) {
            throw new IllegalStateException("only a secured connection on hold can open");
        }
        state = State.OPEN;
        requireNonNull(wire).opened();
        reason = "";
        environment.platform.linked(cluster.name);
        cluster.admission().lock.opened(this);
        environment.core.each(module -> module.opened(this));
    }

    @Override
    public void hold(String why) {
        reason = why;
        leave(State.ON_HOLD);
    }

    @Override
    public void close() {
        leave(State.CLOSED);
        if (cluster.connections.remove(this)) {
            environment.metering.tell(meter -> meter.closed(this));
        }
    }

    private void leave(State next) {
        boolean wasOpen = state == State.OPEN;
        state = state == State.CLOSED ? state : next;
        admitted = false;
        cluster.admission().lock.stopWaitingFor(this);
        roundTrip = null;
        constraints = PeerConstraints.NONE;
        output.clear();
        if (wire != null) {
            wire.close();
            earlierBytesIn += wire.bytesIn();
            earlierBytesOut += wire.bytesOut();
            wire = null;
        }
        if (wasOpen) {
            environment.core.each(module -> module.lost(this));
        }
    }

    @Override
    public boolean send(Lane lane, Aep packet) {
        if (wire == null || (packet.type() == PacketType.HANDSHAKE ? !admitted : state != State.OPEN)) {
            return false;
        }
        if (!cluster.passesOut(this, packet)) {
            environment.metering.dropped("filteredOut", this, packet);
            return false;
        }
        if (!constraints.allow(packet)) {
            environment.metering.dropped("unwantedByPeer", this, packet);
            return false;
        }
        output.send(lane, packet);
        return true;
    }

    @Override
    public int protocolVersion() {
        return wire == null ? 1 : wire.version();
    }

    @Override
    public boolean takesBundles() {
        return protocolVersion() >= 2 && cluster.filter() == null && constraints.isEmpty();
    }

    /** Sends the packet, bypassing the filter and the upload limits. */
    void transmit(Lane lane, Aep packet) {
        if (wire != null) {
            wire.send(lane, packet);
            environment.metering.tell(meter -> meter.sent(this, packet));
        }
    }

    void setConstraints(PeerConstraints required) {
        constraints = required;
        FilterHost filter = cluster.filter();
        output.limit(Math.min(required.bytesPerSecond(), filter == null ? Long.MAX_VALUE : filter.bytesPerSecond));
    }

    @Override
    public boolean writable(Lane lane) {
        return wire != null && state == State.OPEN && output.writable(lane) && wire.writable(lane);
    }

    @Override
    public void measured(Duration measured, Duration offset) {
        roundTrip = measured;
        clockOffset = offset;
    }

    @Override
    public long id() {
        return id;
    }

    @Override
    public String cluster() {
        return cluster.name;
    }

    @Override
    public State state() {
        return state;
    }

    @Override
    public @Nullable NodeId peer() {
        return peer;
    }

    @Override
    public boolean isOutgoing() {
        return dialled != null;
    }

    @Override
    public String subnet() {
        return endpoint == null ? ConnectionConfig.DEFAULT_SUBNET : endpoint.subnet;
    }

    @Override
    public long bytesIn() {
        return earlierBytesIn + (wire == null ? 0 : wire.bytesIn());
    }

    @Override
    public long bytesOut() {
        return earlierBytesOut + (wire == null ? 0 : wire.bytesOut());
    }

    @Override
    public String remote() {
        return remote;
    }

    @Override
    public boolean sameMachine() {
        return wire != null && wire.sameMachine();
    }

    @Override
    public boolean isAdmitted() {
        return admitted;
    }

    @Override
    public @Nullable Address dialled() {
        return dialled;
    }

    /** The names of the connection protocol and of any packet protocol, in that order. */
    public List<String> protocols() {
        return endpoint == null ? List.of() : endpoint.names();
    }

    public long queuedBytes() {
        return wire == null ? 0 : wire.queuedBytes() + output.bytes();
    }

    public Json status() {
        return new Json()
                .put("id", id)
                .put("cluster", cluster.name)
                .put("peer", peer)
                .put("state", state.name().toLowerCase(Locale.ROOT))
                .put("bytesIn", bytesIn())
                .put("bytesOut", bytesOut())
                .put("address", remote)
                .put("direction", dialled != null ? "out" : "in")
                .put("protocols", protocols())
                .put("transforms", wire == null ? List.of() : wire.transforms())
                .put("subnet", subnet())
                .put("roundTripMicros", roundTrip == null ? null : roundTrip.toNanos() / 1000)
                .put("clockOffsetMillis", roundTrip == null ? null : clockOffset.toMillis())
                .put("queuedBytes", queuedBytes())
                .put("queuedPackets", wire == null ? 0 : wire.queuedPackets() + output.packets())
                .put("reason", reason.isEmpty() ? null : reason);
    }
}
