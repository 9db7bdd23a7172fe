package anet.command;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;

/**
 * The cluster group and the service number that a command is for.
 *
 * @param group the empty name means the first group
 */
public record Target(String group, int service) {
    /** In a registration, every service at once. */
    public static final int ALL_SERVICES = 0;

    static Target read(ByteReader in) {
        return new Target(in.text(), in.u16());
    }

    ByteWriter write(ByteWriter out) {
        return out.text(group).u16(service);
    }
}
