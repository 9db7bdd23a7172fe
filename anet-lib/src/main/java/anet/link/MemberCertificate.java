package anet.link;

import anet.crypto.SigningKey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;

/**
 * A TLS key pair with the certificates that prove cluster membership: one from the authority (the derived signing key)
 * of each of the cluster's secrets. The key is kept in memory only.
 *
 * <p>TLS shows a server's certificate to any stranger, so the certificates say nothing about the node. The key is P-256
 * because BoringSSL's Java binding cannot sign with Ed25519.
 */
public record MemberCertificate(PrivateKey key, List<X509Certificate> certificates) {
    private static final AlgorithmIdentifier ED25519 = new AlgorithmIdentifier(new ASN1ObjectIdentifier("1.3.101.112"));

    public static MemberCertificate issue(List<SigningKey> authorities) throws GeneralSecurityException, IOException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(new ECGenParameterSpec("secp256r1"));
        KeyPair pair = generator.generateKeyPair();

        V3TBSCertificateGenerator fields = new V3TBSCertificateGenerator();
        fields.setSerialNumber(new ASN1Integer(1));
        fields.setIssuer(new X500Name("CN=cluster"));
        fields.setSubject(new X500Name("CN=member"));
        // Valid for ever: a wrong clock must not keep a node out.
        fields.setStartDate(new Time(Date.from(Instant.EPOCH)));
        fields.setEndDate(new Time(Date.from(Instant.parse("9999-12-31T23:59:59Z"))));
        fields.setSignature(ED25519);
        fields.setSubjectPublicKeyInfo(
                SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded()));
        TBSCertificate signed = fields.generateTBSCertificate();

        List<X509Certificate> certificates = new ArrayList<>();
        for (SigningKey authority : authorities) {
            ASN1Encodable[] parts = {signed, ED25519, new DERBitString(authority.sign(signed.getEncoded()))};
            InputStream encoded = new ByteArrayInputStream(new DERSequence(parts).getEncoded());
            certificates.add(
                    (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(encoded));
        }
        return new MemberCertificate(pair.getPrivate(), certificates);
    }
}
