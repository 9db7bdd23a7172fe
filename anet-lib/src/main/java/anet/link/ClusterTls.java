package anet.link;

import anet.base.AnetException;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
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
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** Mutual TLS 1.3 in which both ends prove that they know the cluster's secret. */
public final class ClusterTls {
    static final String NOT_A_MEMBER = "its certificate is not from this cluster (a stranger, or a wrong secret)";

    private final PublicKey ownKey;
    private final SslContext client;
    private final SslContext server;

    ClusterTls(ClusterSecret secret) throws IOException {
        SigningKey authority = secret.authority();
        MemberCertificate member;
        try {
            member = MemberCertificate.issue(authority);
        } catch (GeneralSecurityException e) {
            throw AnetException.of(e).about("cannot make a TLS certificate");
        }
        ownKey = member.certificate().getPublicKey();
        Members members = new Members(authority.verifyingKey());
        client = build(
                SslContextBuilder.forClient()
                        .keyManager(new OwnCertificate(member))
                        .endpointIdentificationAlgorithm(null),
                members);
        server = build(SslContextBuilder.forServer(new OwnCertificate(member)).clientAuth(ClientAuth.REQUIRE), members);
    }

    public static String implementation() {
        return OpenSsl.isAvailable() ? "boringssl" : "jdk";
    }

    private static SslContext build(SslContextBuilder builder, Members members) throws IOException {
        return builder.sslProvider(OpenSsl.isAvailable() ? SslProvider.OPENSSL : SslProvider.JDK)
                .protocols("TLSv1.3")
                .trustManager(members)
                .build();
    }

    SslHandler newHandler(boolean dialling, ByteBufAllocator allocator) {
        SslHandler handler = (dialling ? client : server).newHandler(allocator);
        // The wire has one deadline for dial, handshake and preamble together.
        handler.setHandshakeTimeoutMillis(0);
        handler.setCloseNotifyFlushTimeoutMillis(1000);
        return handler;
    }

    PublicKey ownKey() {
        return ownKey;
    }

    /** Trusts what the cluster's authority signed, whatever its names and dates. */
    private static final class Members extends X509ExtendedTrustManager {
        private final VerifyingKey authority;

        Members(VerifyingKey authority) {
            this.authority = authority;
        }

        private void check(X509Certificate[] chain) throws CertificateException {
            if (chain.length == 0 || !authority.verifies(chain[0].getTBSCertificate(), chain[0].getSignature())) {
                throw new CertificateException(NOT_A_MEMBER);
            }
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
