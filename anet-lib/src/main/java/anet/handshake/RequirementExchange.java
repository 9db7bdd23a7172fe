package anet.handshake;

import anet.base.AnetException;
import anet.base.SafeText;
import anet.base.Units;
import anet.module.HandshakeProtocol;
import anet.module.SecurityRequirement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The filters' part of a meeting: security requirements both ways, and peers that are kept out. */
final class RequirementExchange {
    private static final int MAX_REASON_CHARS = 300;

    private RequirementExchange() {}

    /** Why this node will have no link to the peer, if it will not. Otherwise it now keeps to the peer's requirements. */
    static Optional<String> objection(HandshakeProtocol.Context context, PeerSession session) {
        String self = "node " + context.self().brief();
        Duration keptOut = context.keptOut(session.peer());
        if (!keptOut.isZero()) {
            return Optional.of(
                    "node " + session.peer().brief() + " broke the rules of " + self + ", and is kept out for "
                            + Units.formatDuration(Duration.ofSeconds(keptOut.toSeconds() + 1)) + " more");
        }
        try {
            context.follow(session.connection, session.required);
            return Optional.empty();
        } catch (AnetException e) {
            String reason = SafeText.line(e.getMessage());
            return Optional.of(self + " " + reason.substring(0, Math.min(reason.length(), MAX_REASON_CHARS)));
        }
    }

    /** Tells the peer of requirements that have changed since it last heard them. */
    static void update(HandshakeProtocol.Context context, PeerSession session) {
        List<SecurityRequirement> current = context.requirements();
        if (session.told != null && !session.told.equals(current)) {
            session.told = current;
            session.send(new MeshMessage.Requirements(current));
        }
    }
}
