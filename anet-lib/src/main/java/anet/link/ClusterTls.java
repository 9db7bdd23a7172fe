package anet.link;

import anet.base.AnetException;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.packet.FormatTag;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * Makes the TLS handlers for one cluster's links: mutual TLS 1.3, in which both ends prove that they know the cluster's
 * secret by presenting a {@link MemberCertificate}.
 */
public final class ClusterTls {
    static final String NOT_A_MEMBER = "its certificate is not from this cluster (a stranger, or a wrong secret)";

    private final PublicKey ownKey;
    private final SigningKey nodeKey;
    private final MemberTrustManager trustManager;

    private final SslContext client;
    private final SslContext server;

    ClusterTls(List<ClusterSecret> secrets, SigningKey nodeKey) throws IOException {
        this.nodeKey = nodeKey;
        List<SigningKey> authorities =
                secrets.stream().map(ClusterSecret::authority).toList();
        MemberCertificate member;
        try {
            member = MemberCertificate.issue(authorities);
        } catch (GeneralSecurityException e) {
            throw AnetException.of(e).about("cannot make a TLS certificate");
        }
        ownKey = member.certificates().get(0).getPublicKey();
        trustManager = new MemberTrustManager(
                secrets, authorities.stream().map(SigningKey::verifyingKey).toList());
        client = build(
                SslContextBuilder.forClient()
                        .keyManager(new OwnCertificate(member))
                        .endpointIdentificationAlgorithm(null),
                trustManager);
        server = build(
                SslContextBuilder.forServer(new OwnCertificate(member)).clientAuth(ClientAuth.REQUIRE), trustManager);
    }

    public static String implementation() {
        return OpenSsl.isAvailable() ? "boringssl" : "jdk";
    }

    private static SslContext build(SslContextBuilder builder, MemberTrustManager trustManager) throws IOException {
        return builder.sslProvider(OpenSsl.isAvailable() ? SslProvider.OPENSSL : SslProvider.JDK)
                .protocols("TLSv1.3")
                .trustManager(trustManager)
                .build();
    }

    SslHandler newHandler(boolean dialling, ByteBufAllocator allocator) {
        SslHandler handler = (dialling ? client : server).newHandler(allocator);
        // The wire has one deadline for dial, handshake and preamble together.
        handler.setHandshakeTimeoutMillis(0);
        handler.setCloseNotifyFlushTimeoutMillis(1000);
        return handler;
    }

    byte[] preamble(String framing, List<FormatTag> wanted, List<FormatTag> possible) {
        return Preamble.write(nodeKey, ownKey, framing, wanted, possible);
    }

    ClusterSecret provenBy(Certificate[] chain) throws CertificateException {
        return trustManager.check(chain);
    }

    /** Trusts what the cluster's authority signed, whatever its names and dates. */
    private static final class MemberTrustManager extends X509ExtendedTrustManager {
        private static final int MAX_CERTIFICATES = 8;

        private final List<ClusterSecret> secrets;
        private final List<VerifyingKey> authorities;

        MemberTrustManager(List<ClusterSecret> secrets, List<VerifyingKey> authorities) {
            this.secrets = secrets;
            this.authorities = authorities;
        }

        /**
         * Returns the first secret whose authority has certified the peer's TLS key. That is the key of the first
         * certificate, the only one that TLS proves the peer to hold.
         */
        ClusterSecret check(Certificate[] chain) throws CertificateException {
            for (int index = 0; index < secrets.size() && chain.length <= MAX_CERTIFICATES; index++) {
                for (Certificate one : chain) {
                    if (one instanceof X509Certificate signed
                            && signed.getPublicKey().equals(chain[0].getPublicKey())
                            && authorities.get(index).verifies(signed.getTBSCertificate(), signed.getSignature())) {
                        return secrets.get(index);
                    }
                }
            }
            throw new CertificateException(NOT_A_MEMBER);
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
            check(chain);
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
                throws CertificateException {
            check(chain);
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
                throws CertificateException {
            check(chain);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
            check(chain);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
                throws CertificateException {
            check(chain);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
                throws CertificateException {
            check(chain);
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
