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
    public static final String WEBSOCKET = "websocket";
    public static final String URL_OPTION = "--url";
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

    /** Whether it is a WebSocket's URL, whose location is {@code HOST[:PORT][/PATH]}. */
    public boolean isUrl() {
        return protocol.equals("ws") || protocol.equals("wss");
    }

    /** What the connection protocol dials. */
    public String target() {
        if (!isUrl()) {
            return location;
        }
        String authority = location.split("/", 2)[0];
        return authority.matches(".*:\\d+") ? authority : authority + (protocol.equals("ws") ? ":80" : ":443");
    }

    /** The args that the packet protocol needs to dial it. */
    public List<String> framingArgs() {
        return isUrl() ? List.of(URL_OPTION + "=" + this) : List.of();
    }

    public String transport() {
        return isUrl() ? TCP : protocol.substring(protocol.indexOf('+') + 1);
    }

    public String framing() {
        return isUrl()
                ? WEBSOCKET
                : protocol.contains("+") ? protocol.substring(0, protocol.indexOf('+')) : USUAL_FRAMING;
    }

    /** Whether the address plainly says that it is for its own machine only. Other spellings are judged once they are resolved. */
    public boolean isLoopback() {
        return transport().equals("unix")
                || transport().equals("local")
                || target().matches("(?i)(127(\\.\\d+){3}|\\[(::|(0:){7})1]|localhost):\\d+");
    }

    @Override
    public String toString() {
        return protocol.equals(TCP) ? location : protocol + SEPARATOR + location;
    }
}
