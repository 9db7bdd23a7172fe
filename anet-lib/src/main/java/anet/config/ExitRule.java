package anet.config;

import anet.base.AnetException;
import anet.base.Failure;
import anet.packet.AddressScope;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One target that an exit may dial, as in {@code lab=10.0.0.0/8:22} or {@code Internet=*:80-443}.
 *
 * @param host a name, an address, or {@code *}
 * @param prefixBits how much of the address must match; -1 for all of it
 */
public record ExitRule(String subnet, String host, int prefixBits, int firstPort, int lastPort) {
    private static final Pattern FORM = Pattern.compile(
            "(?:([^=]+)=)?(\\*|\\[[0-9A-Fa-f:.]+]|[\\w.-]+)(?:/(\\d{1,3}))?:(?:\\*|(\\d{1,5})(?:-(\\d{1,5}))?)");

    /** Reads a rule with one port, or one range of ports. */
    public static ExitRule parse(String text) throws AnetException {
        return parse(text, text);
    }

    /** @param typed what the user wrote, for the error */
    static ExitRule parse(String text, String typed) throws AnetException {
        Matcher parts = FORM.matcher(text);
        if (parts.matches()) {
            int first = parts.group(4) == null ? 1 : Integer.parseInt(parts.group(4));
            int last =
                    parts.group(4) == null ? 0xFFFF : parts.group(5) == null ? first : Integer.parseInt(parts.group(5));
            ExitRule rule = new ExitRule(
                    Objects.toString(parts.group(1), ConnectionConfig.DEFAULT_SUBNET),
                    parts.group(2),
                    parts.group(3) == null ? -1 : Integer.parseInt(parts.group(3)),
                    first,
                    last);
            int addressBits = rule.host.startsWith("[") ? 128 : rule.host.matches("\\d+(\\.\\d+){3}") ? 32 : -1;
            if (first >= 1
                    && first <= last
                    && last <= 0xFFFF
                    && rule.prefixBits <= addressBits
                    && NodeConfig.isName(rule.subnet)) {
                return rule;
            }
        }
        throw Failure.INVALID.because(
                "'" + typed + "' is not [GROUP@][SUBNET=]HOST[/BITS]:PORTS",
                "write it like lab=10.0.0.0/8:22, db.example:80,5432 or '*:80-443'");
    }

    /** Whether the rule covers an address that is about to be dialled. It may resolve its own host name, and block. */
    public boolean allows(InetAddress address, int port) {
        if (port < firstPort || port > lastPort || address.isAnyLocalAddress() || address.isMulticastAddress()) {
            return false;
        }
        if (host.equals("*")) {
            return AddressScope.isPublic(address) && !AddressScope.isOwn(address);
        }
        try {
            return Arrays.stream(InetAddress.getAllByName(host)).anyMatch(base -> covers(base, address));
        } catch (UnknownHostException e) {
            return false;
        }
    }

    /** A range that merely happens to hold loopback or link-local addresses does not open them. */
    private boolean covers(InetAddress base, InetAddress address) {
        return AddressScope.sharePrefix(
                        base.getAddress(), address.getAddress(), prefixBits < 0 ? Integer.MAX_VALUE : prefixBits)
                && (isInner(base) || !isInner(address));
    }

    private static boolean isInner(InetAddress address) {
        return address.isLoopbackAddress() || address.isLinkLocalAddress();
    }
}
