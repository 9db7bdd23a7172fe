package anet.packet;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;

/** Judges resolved addresses, without touching the network. */
public final class AddressScope {
    /** What IANA's special-purpose address registries do not mark as globally reachable, and multicast. */
    private static final List<String> SPECIAL = List.of(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/4",
            "240.0.0.0/4",
            "2001::/23",
            "2001:db8::/32",
            "2002::/16",
            "3fff::/20");

    private AddressScope() {}

    private static byte[] literal(String text) {
        try {
            return InetAddress.getByName(text).getAddress();
        } catch (UnknownHostException e) {
            throw new IllegalStateException("a literal address needs no lookup", e);
        }
    }

    /** Whether the addresses are of one family, and agree in their first bits. */
    public static boolean sharePrefix(byte[] one, byte[] other, int bits) {
        int free = Math.max(0, 8 * one.length - bits);
        return one.length == other.length
                && new BigInteger(1, one).shiftRight(free).equals(new BigInteger(1, other).shiftRight(free));
    }

    /** Of IPv6, only 2000::/3 is public. That leaves out NAT64 and the other forms that wrap an IPv4 address. */
    public static boolean isPublic(InetAddress address) {
        byte[] bytes = address.getAddress();
        return (bytes.length == 4 || (bytes[0] & 0xE0) == 0x20)
                && SPECIAL.stream()
                        .map(range -> range.split("/", -1))
                        .noneMatch(range -> sharePrefix(literal(range[0]), bytes, Integer.parseInt(range[1])));
    }

    /** Whether it means another machine to each that uses it, or none: loopback, unspecified, link-local or multicast. */
    public static boolean isLocal(InetAddress address) {
        byte[] bytes = address.getAddress();
        boolean startsWithZeros = bytes.length == 4 ? bytes[0] == 0 : Arrays.equals(bytes, 0, 10, new byte[10], 0, 10);
        return startsWithZeros
                || address.isLoopbackAddress()
                || address.isLinkLocalAddress()
                || address.isMulticastAddress();
    }

    /** Whether one of this machine's interfaces has it; true if that cannot be told. */
    public static boolean isOwn(InetAddress address) {
        try {
            return NetworkInterface.getByInetAddress(address) != null;
        } catch (SocketException e) {
            return true;
        }
    }
}
