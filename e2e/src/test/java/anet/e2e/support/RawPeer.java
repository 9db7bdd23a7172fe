package anet.e2e.support;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.ctl.testing.TestMesh;
import anet.framing.FragmentProtocol;
import anet.link.MemberCertificate;
import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.HostPort;
import anet.packet.PacketType;
import anet.record.StaticRecord;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;

/** A member of a cluster that has its secret and real TLS, and then sends whatever it likes. It reads only when told to. */
public final class RawPeer implements Closeable {
    private static final PacketProtocol FRAMING = new FragmentProtocol();

    private final Socket socket;
    private final OutputStream out;
    private final DataInputStream in;
    private final MemberCertificate certificate;
    private final PacketProtocol.Decoder decoder = FRAMING.newDecoder();
    private final ByteBuf arrived = Unpooled.buffer();

    public RawPeer(MemberCertificate certificate, String address) throws IOException {
        this(
                certificate,
                new Socket(
                        HostPort.parse(address).host(), HostPort.parse(address).port()),
                true);
    }

    private RawPeer(MemberCertificate certificate, Socket socket, boolean dialled) throws IOException {
        this.certificate = certificate;
        this.socket = socket;
        try {
            KeyStore keys = KeyStore.getInstance("JKS");
            keys.load(null, null);
            keys.setKeyEntry(
                    "member",
                    certificate.key(),
                    new char[0],
                    certificate.certificates().toArray(X509Certificate[]::new));
            KeyManagerFactory managers = KeyManagerFactory.getInstance("SunX509");
            managers.init(keys, new char[0]);
            SSLContext tls = SSLContext.getInstance("TLSv1.3");
            tls.init(managers.getKeyManagers(), InsecureTrustManagerFactory.INSTANCE.getTrustManagers(), null);

            socket.setSoTimeout((int) TestMesh.TIMEOUT.toMillis());
            socket.setTcpNoDelay(true);
            SSLSocket secured = (SSLSocket) tls.getSocketFactory().createSocket(socket, "member", 0, true);
            secured.setUseClientMode(dialled);
            out = new BufferedOutputStream(secured.getOutputStream(), 64 << 10);
            in = new DataInputStream(secured.getInputStream());
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
    }

    /** Connected to the daemon of a home, before its own preamble. */
    public static RawPeer of(Sandbox sh, String home) throws IOException {
        return of(ClusterSecret.parse(sh.read(home + "/clusters/main.secret")), sh.address(home));
    }

    public static RawPeer of(ClusterSecret secret, String address) throws IOException {
        return new RawPeer(certify(secret), address);
    }

    /** Waits to be dialled. */
    public static RawPeer accepting(ClusterSecret secret, ServerSocket server) throws IOException {
        server.setSoTimeout((int) TestMesh.TIMEOUT.toMillis());
        return new RawPeer(certify(secret), server.accept(), false);
    }

    private static MemberCertificate certify(ClusterSecret secret) throws IOException {
        try {
            return MemberCertificate.issue(List.of(secret.authority()));
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
    }

    /** With an open link. */
    public static RawPeer linked(Sandbox sh, String home) throws IOException {
        RawPeer member = of(sh, home).introduce(1, 1);
        member.readPreamble();
        return member.greet(List.of());
    }

    /** Sends a preamble under a new node key, with a field that version 1 does not know. */
    public RawPeer introduce(int lowestVersion, int highestVersion) throws IOException {
        SigningKey key = SigningKey.generate(new SecureRandom());
        byte[] statement = new ByteWriter()
                .text("anet link key v1")
                .raw(certificate.certificates().get(0).getPublicKey().getEncoded())
                .toBytes();
        ByteWriter body = new ByteWriter()
                .raw("ANET".getBytes(US_ASCII))
                .u8(lowestVersion)
                .u8(highestVersion)
                .text(FRAMING.name());
        body.raw(key.verifyingKey().toBytes())
                .raw(key.sign(statement))
                .varint(0)
                .varint(0)
                .text("later");
        write(new ByteWriter().u16(body.size()).raw(body.toBytes()).toBytes());
        return this;
    }

    /** Returns the node's key. */
    public VerifyingKey readPreamble() throws IOException {
        out.flush();
        ByteReader preamble = new ByteReader(in.readNBytes(in.readUnsignedShort()), 6);
        preamble.text();
        return new VerifyingKey(preamble.raw(VerifyingKey.BYTES));
    }

    /** Says hello, and returns once the node has accepted the link. */
    public RawPeer greet(List<Address> addresses) throws IOException {
        control(
                PacketType.HANDSHAKE,
                Address.writeAll(
                                new ByteWriter()
                                        .u8(1)
                                        .i64(1)
                                        .flag(true)
                                        .flag(false)
                                        .varint(20_000),
                                addresses)
                        .varint(0));
        control(PacketType.HANDSHAKE, new ByteWriter().u8(2));
        await(PacketType.HANDSHAKE, 2);
        return this;
    }

    public void write(byte[] bytes) throws IOException {
        out.write(bytes);
    }

    void send(Aep packet) throws IOException {
        ByteBuf fragments = Unpooled.buffer();
        for (int offset = 0; offset < packet.size(); ) {
            offset = FRAMING.write(Connection.Lane.BULK, packet, offset, fragments);
        }
        write(ByteBufUtil.getBytes(fragments));
    }

    public void control(int type, ByteWriter message) throws IOException {
        send(Aep.control(type, message));
    }

    public void query(int service, FormatTag format, long id, byte[] data) throws IOException {
        send(Aep.of(
                new Aip(
                        PacketType.QUERY,
                        service,
                        format,
                        new ByteWriter().i64(id).toBytes(),
                        data),
                100));
    }

    /** Offers the records, and sends them when they are fetched. */
    public void offer(List<StaticRecord> records) throws IOException {
        control(
                PacketType.SYNC,
                new ByteWriter()
                        .u8(1)
                        .list(
                                records,
                                (items, record) ->
                                        items.i64(record.info().version()).raw(record.id())));
        await(PacketType.SYNC, 5);
        for (StaticRecord record : records) {
            send(Aep.of(Aip.of(PacketType.RECORD, record.info().service(), record.bytes()), 0));
        }
        control(PacketType.SYNC, new ByteWriter().u8(6).varint(records.size()));
        flush();
    }

    public void flush() throws IOException {
        out.flush();
    }

    public Aep next() throws IOException {
        flush();
        for (Aep packet = decoder.read(arrived); ; packet = decoder.read(arrived)) {
            if (packet != null) {
                return packet;
            } else if (arrived.discardReadBytes().writeBytes(in, 16 << 10) < 0) {
                throw new EOFException("the node hung up");
            }
        }
    }

    /** Passes over all else, and returns that packet's data after its first byte. */
    ByteReader await(int type, int firstByte) throws IOException {
        while (true) {
            Aep packet = next();
            ByteReader data = packet.data();
            if (packet.type() == type && data.u8() == firstByte) {
                return data;
            }
        }
    }

    /** Returns once the node has handled all that was sent. */
    public void roundTrip() throws IOException {
        control(PacketType.HANDSHAKE, new ByteWriter().u8(4).i64(0));
        await(PacketType.HANDSHAKE, 5);
    }

    /** Waits for the node to hang up, and returns how many bytes it sent first. */
    public long awaitLoss() throws IOException {
        long count = 0;
        try {
            flush();
            while (in.read() >= 0) {
                count++;
            }
        } catch (SocketException | SSLException reset) {
            // That is one way to hang up.
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
