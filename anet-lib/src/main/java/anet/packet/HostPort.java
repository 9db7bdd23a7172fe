package anet.packet;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port for TCP or UDP. The host name is not yet resolved. */
public record HostPort(String host, int port) {
    private static final Pattern FORM =
            Pattern.compile("(?:\\[([0-9A-Fa-f:.]{2,45}(?:%[\\w.-]{1,16})?)]|([\\w.-]{1,253})):(\\d{1,5})");

    /** Reads {@code HOST:PORT}, with an IPv6 host in brackets. */
    public static HostPort parse(String text) throws AnetException {
        Matcher parts = FORM.matcher(text.strip());
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 0xFFFF) {
            throw Failure.INVALID.because(
                    "'" + text + "' is not HOST:PORT",
                    "write it like 192.0.2.7:7461, node.example:7461 or [::1]:7461, with a port up to 65535");
        }
        return new HostPort(parts.group(1) == null ? parts.group(2) : parts.group(1), Integer.parseInt(parts.group(3)));
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
