package anet.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.crypto.Sha256;
import anet.packet.ServiceSet;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The access rules and limits of one HTTP gateway: its token, permissions, services, largest body and idle timeout.
 *
 * @param tokenHash null on a Unix socket, whose file mode controls access
 */
record GatewayPolicy(
        byte @Nullable [] tokenHash,
        Set<Permission> permissions,
        ServiceSet services,
        long maxBodyBytes,
        Duration idle) {
    void authenticate(@Nullable String authorization) throws HttpError {
        String[] words = Objects.toString(authorization, "").strip().split(" +", 2);
        if (tokenHash != null
                && !(words.length == 2
                        && words[0].equalsIgnoreCase("Bearer")
                        && MessageDigest.isEqual(tokenHash, Sha256.of(words[1].getBytes(UTF_8))))) {
            throw new HttpError(
                    HttpResponseStatus.UNAUTHORIZED,
                    authorization == null ? "there is no bearer token" : "the bearer token is wrong",
                    "send the header 'Authorization: Bearer TOKEN', with the token from the gateway's file");
        }
    }

    void require(Permission permission) throws AnetException {
        if (!permissions.contains(permission)) {
            throw Failure.REFUSED.because(
                    "this gateway does not allow '" + permission.word() + "'",
                    "the operator lists it in --allow of the http module");
        }
    }
}
