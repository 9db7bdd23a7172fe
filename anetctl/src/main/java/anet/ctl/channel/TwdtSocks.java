package anet.ctl.channel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import anet.base.AnetException;
import anet.base.Failure;
import anet.folder.PublicKeys;
import anet.packet.Address;
import anet.packet.HostPort;
import anet.sdk.ChannelService;
import anet.sdk.TwoWayChannel;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Locale;
import java.util.Set;
import picocli.CommandLine;

/** {@code anetctl twdt socks}: a local SOCKS5 proxy that carries each connection through a new channel. */
@CommandLine.Command(
        name = "socks",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Be a SOCKS5 proxy whose connections leave through an exit, where names are resolved too. The host names ALIAS.anet and PUBLIC.anet are that listener; PUBLIC may lack its anetpub1.",
        footer = {
            "%nExample:",
            "  anetctl twdt socks 1080 --subnet lab &",
            "  curl --socks5-hostname 127.0.0.1:1080 http://wiki.lab/"
        })
final class TwdtSocks extends PortAction {
    private static final int VERSION = 5;
    private static final int CONNECT = 1;
    private static final int GREETING_MILLIS = 30_000;
    private static final String ANET_SUFFIX = ".anet";
    private static final String KEY_PREFIX = "anetpub1";

    /** The length of a public key after its prefix. */
    private static final int KEY_CHARS = 58;

    /** Serves one SOCKS5 connection (RFC 1928). Only CONNECT without authentication is supported. */
    @Override
    void serve(Socket socket, ChannelService channels) throws IOException {
        socket.setSoTimeout(GREETING_MILLIS);
        DataInputStream in = new DataInputStream(socket.getInputStream());
        OutputStream out = socket.getOutputStream();
        if (in.read() != VERSION) {
            throw Failure.FAILED.because("it does not speak SOCKS5");
        }
        boolean withoutPassword = new String(in.readNBytes(in.readUnsignedByte()), ISO_8859_1).contains("\0");
        out.write(new byte[] {VERSION, (byte) (withoutPassword ? 0 : 0xFF)});
        if (!withoutPassword) {
            throw Failure.REFUSED.because("it insists on authentication, which this proxy does not offer");
        }
        in.readUnsignedByte();
        int command = in.readUnsignedByte();
        in.readUnsignedByte();
        String host =
                switch (in.readUnsignedByte()) {
                    case 1 -> InetAddress.getByAddress(in.readNBytes(4)).getHostAddress();
                    case 3 -> new String(in.readNBytes(in.readUnsignedByte()), ISO_8859_1);
                    case 4 -> InetAddress.getByAddress(in.readNBytes(16)).getHostAddress();
                    default -> throw refuse(out, 8, Failure.FAILED.because("its kind of address is not known"));
                };
        HostPort target = new HostPort(host, in.readUnsignedShort());
        if (command != CONNECT) {
            throw refuse(out, 7, Failure.REFUSED.because("only CONNECT is served"));
        }
        TwoWayChannel channel;
        try {
            channel = host.toLowerCase(Locale.ROOT).endsWith(ANET_SUFFIX)
                    ? open(channels, "anet", listener(host.substring(0, host.length() - ANET_SUFFIX.length())), false)
                    : open(channels, Address.TCP, target.toString(), false);
        } catch (AnetException e) {
            throw refuse(out, e.failure() == Failure.REFUSED ? 2 : e.failure() == Failure.NOT_FOUND ? 4 : 5, e);
        }
        try (channel) {
            reply(out, 0);
            socket.setSoTimeout(0);
            ChannelPump.join(channel, socket);
        }
    }

    /**
     * Reads the part of a host name before {@code .anet}. Clients may change its case. A public key is longer than a label of
     * DNS may be, so it may have dots in it, or lack its prefix.
     */
    private String listener(String name) throws AnetException {
        String joined = name.replace(".", "").toLowerCase(Locale.ROOT);
        PublicKeys keys = new PublicKeys(home());
        try {
            Set<String> names = keys.names();
            String known = names.contains(name)
                    ? name
                    : names.stream()
                            .filter(name::equalsIgnoreCase)
                            .findFirst()
                            .orElse(
                                    joined.length() == KEY_CHARS
                                            ? KEY_PREFIX + joined
                                            : joined.startsWith(KEY_PREFIX) ? joined : name);
            return keys.resolve(known).toString();
        } catch (IOException e) {
            throw Failure.NOT_FOUND.because(AnetException.describe(e));
        }
    }

    private static AnetException refuse(OutputStream out, int code, AnetException reason) throws IOException {
        reply(out, code);
        return reason;
    }

    private static void reply(OutputStream out, int code) throws IOException {
        out.write(new byte[] {VERSION, (byte) code, 0, 1, 0, 0, 0, 0, 0, 0});
    }
}
