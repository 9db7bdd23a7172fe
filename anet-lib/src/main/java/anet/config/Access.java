package anet.config;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Whether clients may read and write an element of the configuration, as the {@code access} attributes in anet.xml
 * decide.
 */
public record Access(boolean read, boolean write) {
    /** The access to a root element that has no {@code access} attribute. */
    static final Access DEFAULT = new Access(true, false);

    /** Returns the access that an element declares, or else inherits from its nearest ancestor that declares any. */
    public static Access of(Element root, Element wanted) {
        Access access = DEFAULT.inside(root);
        Element element = root;
        while (element.start() != wanted.start()) {
            element = element.childAround(wanted);
            access = access.inside(element);
        }
        return access;
    }

    /** Whether any element has more rights after an edit that left the same elements in place. */
    static boolean widens(Element before, Element after) {
        List<Access> old = before.tree().map(element -> of(before, element)).toList();
        List<Access> changed = after.tree().map(element -> of(after, element)).toList();
        return IntStream.range(0, old.size())
                .anyMatch(index -> (changed.get(index).read && !old.get(index).read)
                        || (changed.get(index).write && !old.get(index).write));
    }

    Access inside(Element element) {
        return switch (element.attribute("access", "no_change").strip()) {
            case "r" -> new Access(true, false);
            case "w" -> new Access(false, true);
            case "rw" -> new Access(true, true);
            case "no_access" -> new Access(false, false);
            default -> this;
        };
    }

    /** @param what the subject of the refusal, such as {@code <Cluster>} */
    public void requireWrite(String what) throws AnetException {
        if (!write) {
            throw Failure.REFUSED.because("clients may not change " + what, "see the access attributes in anet.xml");
        }
    }
}
