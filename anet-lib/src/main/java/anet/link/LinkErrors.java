package anet.link;

import anet.base.AnetException;
import anet.io.Sockets;
import anet.module.LinkLoss;
import anet.packet.MalformedException;
import io.netty.handler.ssl.NotSslRecordException;
import java.nio.channels.ClosedChannelException;
import javax.net.ssl.SSLException;

/** Turns the exceptions with which a link can fail into a {@link LinkLoss}, whose reason an operator can read. */
final class LinkErrors {
    private LinkErrors() {}

    /** @param secured whether the peer had already proved to be a member */
    static LinkLoss explain(Throwable error, boolean secured) {
        String tlsMessage = "";
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof MalformedException) {
                return LinkLoss.of("malformed data: " + cause.getMessage());
            } else if (cause instanceof AnetException explained) {
                return LinkLoss.of(explained.getMessage());
            } else if (cause instanceof NotSslRecordException) {
                return new LinkLoss(
                        "it does not speak TLS, so it is no ANet node, or one that wants websocket+tcp://", !secured);
            } else if (ClusterTls.NOT_A_MEMBER.equals(cause.getMessage())) {
                return new LinkLoss(ClusterTls.NOT_A_MEMBER, true);
            } else if (cause instanceof ClosedChannelException) {
                return closed(secured);
            } else if (cause instanceof SSLException) {
                tlsMessage = AnetException.describe(cause).replaceFirst(".*OPENSSL_internal:", "");
            }
        }
        if (tlsMessage.isEmpty()) {
            return LinkLoss.of(Sockets.explain(error));
        }
        if (tlsMessage.matches("(?i).*(did_not_return|empty .*certificate chain).*")) {
            return new LinkLoss("it has no certificate, so it is a stranger", true);
        }
        if (tlsMessage.matches("(?i).*alert.*(certificate|unknown_ca).*")) {
            return new LinkLoss("it refused this cluster's certificate (a stranger, or a wrong secret)", true);
        }
        return new LinkLoss("TLS failed: " + tlsMessage, !secured);
    }

    static LinkLoss closed(boolean secured) {
        return LinkLoss.of(secured ? "the other end closed the link" : "the other end hung up before the handshake");
    }
}
