package anet.core.staticdata.client;

import anet.record.RecordName;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The versions of this node's latest anonymous writes. Those are not stored here until they come back from the mesh, and
 * their versions are partly random, so a second write must be kept from getting an earlier one than the first.
 */
final class AnonymousVersions {
    private static final int MAX_NAMES = 4096;

    private final Map<RecordName, Long> latest = new LinkedHashMap<>();

    /** Runs on the store's threads. */
    synchronized long next(RecordName name, long proposed) {
        Long before = latest.remove(name);
        long version = before == null ? proposed : Math.max(proposed, before + 1);
        latest.put(name, version);
        if (latest.size() > MAX_NAMES) {
            latest.remove(latest.keySet().iterator().next());
        }
        return version;
    }
}
