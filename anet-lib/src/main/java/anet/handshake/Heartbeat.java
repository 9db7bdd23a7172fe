package anet.handshake;

import static java.util.Objects.requireNonNull;

import anet.module.HandshakeProtocol;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Pings on open links. They find silence, and measure the round trip and the peer's clock. */
record Heartbeat(HandshakeProtocol.Context context, PeerSessions links, Duration timeout) {
    static final int PINGS_PER_TIMEOUT = 4;

    /** Pings if that is due. Returns whether the peer has been heard in time. */
    boolean beat(PeerSession session) {
        long now = context.steadyNanos();
        if (session.connection.bytesIn() != session.heardBytes) {
            session.heardBytes = session.connection.bytesIn();
            session.heardNanos = now;
        }
        if (now - session.heardNanos > timeout.toNanos()) {
            return false;
        }
        long patienceMillis =
                Math.min(timeout.toMillis(), requireNonNull(session.hello).patienceMillis());
        if (now - session.pingedNanos >= TimeUnit.MILLISECONDS.toNanos(patienceMillis) / PINGS_PER_TIMEOUT) {
            ping(session);
        }
        return true;
    }

    void ping(PeerSession session) {
        session.pingedNanos = context.steadyNanos();
        session.send(new MeshMessage.Ping(session.pingedNanos - session.startedNanos));
    }

    void pinged(PeerSession session, MeshMessage.Ping ping) {
        session.send(new MeshMessage.Pong(
                ping.token(), links.open.size() > context.minConnections(), Math.max(0, context.wallMillis() / 1000)));
    }

    void answered(PeerSession session, MeshMessage.Pong pong) {
        session.spare = pong.spare();
        session.connection.measured(
                Duration.ofNanos(context.steadyNanos() - session.startedNanos - pong.token()),
                Duration.ofSeconds(pong.wallSeconds() % (1L << 40) - context.wallMillis() / 1000));
    }
}
