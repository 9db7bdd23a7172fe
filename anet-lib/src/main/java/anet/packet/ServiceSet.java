package anet.packet;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A set of service numbers, parsed from a list such as {@code 1,7-9}. */
public final class ServiceSet {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,6})(?:-(\\d{1,6}))?");

    private final BitSet members = new BitSet();

    private ServiceSet() {}

    public static ServiceSet parse(String text) throws AnetException {
        ServiceSet set = new ServiceSet();
        for (String part : text.split(",", -1)) {
            Matcher range = RANGE.matcher(part.strip());
            if (!range.matches()) {
                throw Failure.INVALID.because("'" + text + "' is not a list of services", "write them as 1,7-9");
            }
            int first = Integer.parseInt(range.group(1));
            int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
            Services.check(first);
            Services.check(last);
            if (last < first) {
                throw Failure.INVALID.because("the range of services " + part + " runs backwards");
            }
            set.members.set(first, last + 1);
        }
        return set;
    }

    public boolean contains(int service) {
        return members.get(service);
    }
}
