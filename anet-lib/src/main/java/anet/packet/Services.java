package anet.packet;

import anet.base.AnetException;
import anet.base.Failure;

/**
 * The ranges of service numbers, which keep applications' traffic apart: the numbers that clients may register, and
 * those reserved for the protocol.
 */
public final class Services {
    public static final int FIRST = 1;
    /** The highest service that a client may register. Higher services are reserved for the protocol. */
    public static final int LAST = 65_279;
    /**
     * The service of the records in which relays describe themselves. Like all reserved services, it is never bridged
     * between clusters.
     */
    public static final int DESCRIPTORS = 65_280;
    /**
     * The service of the packets that keep a link going and belong to no client. Filters are not asked about these
     * packets.
     */
    public static final int CONTROL = 65_535;

    private Services() {}

    public static void check(int service) throws AnetException {
        if (service < FIRST || service > LAST) {
            throw Failure.INVALID.because("service " + service + " is not between " + FIRST + " and " + LAST);
        }
    }
}
