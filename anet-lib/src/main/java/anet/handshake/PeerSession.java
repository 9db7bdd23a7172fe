package anet.handshake;

import static java.util.Objects.requireNonNull;

import anet.module.Connection;
import anet.module.ManagedConnection;
import anet.module.SecurityRequirement;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import anet.packet.PacketType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The mesh handshake's state for one link, from the moment that it is dialled or accepted until it ends. */
final class PeerSession {
    final ManagedConnection connection;
    final long startedNanos;

    /** The address that was dialled; null for an incoming link. */
    @Nullable
    Address dialled;
    /** The configured peer that this link was dialled for, if any. */
    @Nullable
    ConfiguredPeer configured;
    /** The peer that the dial was meant to reach. */
    @Nullable
    KnownPeer expected;

    MeshMessage.@Nullable Hello hello;
    /** Whether this end has sent its {@code Accept}, after which the link counts towards {@code maxConnections}. */
    boolean accepted;

    boolean open;
    /** Whether the peer said that it has enough links without this one. */
    boolean spare;

    /** The security requirements that the peer was told; null before this end's hello. */
    @Nullable
    List<SecurityRequirement> sentRequirements;

    List<SecurityRequirement> peerRequirements = List.of();
    boolean requirementsCheckPending;

    long heardNanos;
    long heardBytes;
    long pingedNanos;

    PeerSession(ManagedConnection connection, long nowNanos) {
        this.connection = connection;
        this.startedNanos = nowNanos;
        this.heardNanos = nowNanos;
        this.pingedNanos = nowNanos;
    }

    NodeId peer() {
        return requireNonNull(connection.peer());
    }

    void send(MeshMessage message) {
        connection.send(Connection.Lane.CONTROL, Aep.control(PacketType.HANDSHAKE, message.write(new ByteWriter())));
    }

    long incarnation() {
        return requireNonNull(hello).incarnation();
    }
}
