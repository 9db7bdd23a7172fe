package anet.handshake;

import anet.base.AnetException;
import anet.base.SafeText;
import anet.base.Units;
import anet.module.HandshakeProtocol;
import anet.module.SecurityRequirement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The part of the mesh handshake that concerns cluster filters. It applies a peer's security requirements, tells the
 * peer when this node's requirements change, and refuses peers that the filter has banned.
 */
final class RequirementExchange {
    private static final int MAX_REASON_CHARS = 300;

    private RequirementExchange() {}

    /**
     * Returns the reason to refuse the link, if there is one. Otherwise the peer's requirements are applied to the
     * connection.
     */
    static Optional<String> refusal(HandshakeProtocol.Context context, PeerSession session) {
        String self = "node " + context.self().brief();
        Duration keptOut = context.keptOut(session.peer());
        if (!keptOut.isZero()) {
            return Optional.of(
                    "node " + session.peer().brief() + " broke the rules of " + self + ", and is kept out for "
                            + Units.formatDuration(Duration.ofSeconds(keptOut.toSeconds() + 1)) + " more");
        }
        try {
            context.follow(session.connection, session.peerRequirements);
            return Optional.empty();
        } catch (AnetException e) {
            String reason = SafeText.line(e.getMessage());
            return Optional.of(self + " " + reason.substring(0, Math.min(reason.length(), MAX_REASON_CHARS)));
        }
    }

    /** Sends this node's requirements to the peer, if they have changed since they were last sent. */
    static void update(HandshakeProtocol.Context context, PeerSession session) {
        List<SecurityRequirement> current = context.requirements();
        if (session.sentRequirements != null && !session.sentRequirements.equals(current)) {
            session.sentRequirements = current;
            session.send(new MeshMessage.Requirements(current));
        }
    }
}
