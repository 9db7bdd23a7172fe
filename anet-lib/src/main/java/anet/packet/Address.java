package anet.packet;

import java.util.List;
import java.util.Locale;

/**
 * An address at which a node can be dialled: a protocol and a location.
 *
 * @param protocol the name of a connection protocol module, or {@code FRAMING+TRANSPORT} if the other end must also use
 *     a certain packet protocol
 * @param location an address in that module's own form
 */
public record Address(String protocol, String location) {
    public static final String TCP = "tcp";
    public static final String USUAL_FRAMING = "fragment";
    /** The most addresses that one node is known by. */
    public static final int MAX_PER_NODE = 8;

    private static final int MAX_PART_BYTES = 300;
    private static final String SEPARATOR = "://";

    /** Reads {@code PROTOCOL://LOCATION}, or {@code HOST:PORT} for TCP. */
    public static Address parse(String text) {
        int separator = text.indexOf(SEPARATOR);
        if (separator < 0) {
            return new Address(TCP, text);
        }
        return new Address(
                text.substring(0, separator).toLowerCase(Locale.ROOT), text.substring(separator + SEPARATOR.length()));
    }

    public static List<Address> readAll(ByteReader in) {
        return in.list(MAX_PER_NODE, member -> new Address(member.text(MAX_PART_BYTES), member.text(MAX_PART_BYTES)));
    }

    /** Writes the first {@link #MAX_PER_NODE}. */
    public static ByteWriter writeAll(ByteWriter out, List<Address> addresses) {
        return out.list(
                addresses.subList(0, Math.min(addresses.size(), MAX_PER_NODE)),
                (member, address) -> member.text(address.protocol).text(address.location));
    }

    public String transport() {
        return protocol.substring(protocol.indexOf('+') + 1);
    }

    public String framing() {
        return protocol.contains("+") ? protocol.substring(0, protocol.indexOf('+')) : USUAL_FRAMING;
    }

    /** Whether the address means something on its own machine only. */
    public boolean isLoopback() {
        return transport().equals("unix")
                || transport().equals("local")
                || location.startsWith("127.")
                || location.startsWith("[::1]:")
                || location.startsWith("[0:0:0:0:0:0:0:1]:")
                || location.startsWith("localhost:");
    }

    @Override
    public String toString() {
        return protocol.equals(TCP) ? location : protocol + SEPARATOR + location;
    }
}
