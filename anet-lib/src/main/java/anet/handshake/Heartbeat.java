package anet.handshake;

import static java.util.Objects.requireNonNull;

import anet.module.HandshakeProtocol;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Pings on open links. They find silence, and measure the round trip and the peer's clock. */
record Heartbeat(HandshakeProtocol.Context context, Links links, Duration timeout) {
    static final int PINGS_PER_TIMEOUT = 4;

    /** Pings if that is due. Returns whether the peer has been heard in time. */
    boolean beat(Meeting meeting) {
        long now = context.steadyNanos();
        if (meeting.connection.bytesIn() != meeting.heardBytes) {
            meeting.heardBytes = meeting.connection.bytesIn();
            meeting.heardNanos = now;
        }
        if (now - meeting.heardNanos > timeout.toNanos()) {
            return false;
        }
        long patienceMillis =
                Math.min(timeout.toMillis(), requireNonNull(meeting.hello).patienceMillis());
        if (now - meeting.pingedNanos >= TimeUnit.MILLISECONDS.toNanos(patienceMillis) / PINGS_PER_TIMEOUT) {
            ping(meeting);
        }
        return true;
    }

    void ping(Meeting meeting) {
        meeting.pingedNanos = context.steadyNanos();
        meeting.send(new MeshMessage.Ping(meeting.pingedNanos - meeting.startedNanos));
    }

    void pinged(Meeting meeting, MeshMessage.Ping ping) {
        meeting.send(new MeshMessage.Pong(
                ping.token(), links.open.size() > context.minConnections(), Math.max(0, context.wallMillis() / 1000)));
    }

    void answered(Meeting meeting, MeshMessage.Pong pong) {
        meeting.spare = pong.spare();
        meeting.connection.measured(
                Duration.ofNanos(context.steadyNanos() - meeting.startedNanos - pong.token()),
                Duration.ofSeconds(pong.wallSeconds() % (1L << 40) - context.wallMillis() / 1000));
    }
}
