package anet.handshake;

import static java.util.Objects.requireNonNull;

import anet.module.HandshakeProtocol;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Sends and answers the pings on open links. They detect a silent peer, and measure the round-trip time and the offset
 * of the peer's clock.
 */
record Heartbeat(HandshakeProtocol.Context context, PeerSessions sessions, Duration timeout) {
    static final int PINGS_PER_TIMEOUT = 4;

    /** Sends a ping if one is due. Returns false if the peer has been silent for longer than the timeout. */
    boolean beat(PeerSession session) {
        long now = context.steadyNanos();
        if (session.connection.bytesIn() != session.heardBytes) {
            session.heardBytes = session.connection.bytesIn();
            session.heardNanos = now;
        }
        if (now - session.heardNanos > timeout.toNanos()) {
            return false;
        }
        long timeoutMillis =
                Math.min(timeout.toMillis(), requireNonNull(session.hello).timeoutMillis());
        if (now - session.pingedNanos >= TimeUnit.MILLISECONDS.toNanos(timeoutMillis) / PINGS_PER_TIMEOUT) {
            ping(session);
        }
        return true;
    }

    void ping(PeerSession session) {
        session.pingedNanos = context.steadyNanos();
        session.send(new MeshMessage.Ping(session.pingedNanos - session.startedNanos));
    }

    void onPing(PeerSession session, MeshMessage.Ping ping) {
        session.send(new MeshMessage.Pong(
                ping.token(),
                sessions.open.size() > context.minConnections() && !sessions.guards.contains(session.peer()),
                Math.max(0, context.wallMillis() / 1000)));
    }

    void onPong(PeerSession session, MeshMessage.Pong pong) {
        session.spare = pong.spare();
        session.connection.measured(
                Duration.ofNanos(context.steadyNanos() - session.startedNanos - pong.token()),
                Duration.ofSeconds(pong.wallSeconds() % (1L << 40) - context.wallMillis() / 1000));
    }
}
