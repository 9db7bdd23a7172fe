package anet.packet;

import anet.base.AnetException;
import anet.base.Failure;

/** The ranges of service numbers. */
public final class Services {
    public static final int FIRST = 1;
    /** The highest that a client may register. Higher ones are the protocol's own. */
    public static final int LAST = 65_279;
    /** The records in which relays describe themselves. Like all of the protocol's own, they cross no bridge. */
    public static final int DESCRIPTORS = 65_280;
    /** Packets that keep a link going, and belong to no client. Filters are not asked about them. */
    public static final int CONTROL = 65_535;

    private Services() {}

    public static void check(int service) throws AnetException {
        if (service < FIRST || service > LAST) {
            throw Failure.INVALID.because("service " + service + " is not between " + FIRST + " and " + LAST);
        }
    }
}
